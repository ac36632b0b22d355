import { bookView } from "./book.js";
import { ownView } from "./own.js";

/** @param {import("../../js/draw.js").Input<any, any, any>} input */
export const view = (input) => (input.scene.own ? ownView : bookView)(input);
