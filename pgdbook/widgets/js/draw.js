/** All that a view needs. */
export { Chart } from "./draw/chart.js";
export { column, image, narrow, note, readouts, row, split } from "./draw/layout.js";
export { Plane } from "./draw/plane.js";
export { clamp, extent } from "./draw/scale.js";
export { coordinates, fixed, number } from "./draw/text.js";

/**
 * @template State, Data, Scene
 * @typedef {import("./draw/layout.js").Input<State, Data, Scene>} Input
 */
/** @typedef {import("./draw/panel.js").Color} Color */
