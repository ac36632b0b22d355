/** A figure's picture for one state: the same in a browser and, as the still, at build time. */
import { lettering } from "../draw/labels.js";
import { toTree } from "../draw/layout.js";
import { htmlText } from "../draw/text.js";
import { h, markup } from "../draw/tree.js";
import { inWords, revive } from "./spec.js";

/** @typedef {import("./spec.js").Spec} Spec */
/** @typedef {import("./spec.js").State} State */
/** @typedef {import("../draw/layout.js").View} View */

/**
 * The state as it is drawn: a player stops at `data.last`, where the numbers have one.
 * @param {Spec} spec
 * @param {State} state
 * @param {any} data
 */
export function shownState(spec, state, data) {
  const player = spec.controls.find((control) => control.kind === "player");
  if (!player || data?.last === undefined) return state;
  return { ...state, [player.name]: Math.min(state[player.name], data.last) };
}

/**
 * @param {View} view
 * @param {Spec} spec
 * @param {{state: State, data: any, width: number, phase: number, lettering?: number}} input
 */
export function picture(view, spec, input) {
  lettering.scale = input.lettering ?? 1;
  const state = shownState(spec, input.state, input.data);
  const settings = spec.controls.map((control) => {
    const sign = control.label.endsWith("$") && control.kind !== "choice" ? " =" : ":";
    return `${control.label}${sign} ${inWords(control, state[control.name])}`;
  });
  return [
    h("div", { class: "pgd-picture" }, view({ ...input, state, scene: spec.scene }).map(toTree)),
    h("p", { class: "pgd-settings" }, htmlText(`Shown with ${settings.join("; ")}.`)),
  ];
}

/**
 * @param {View} view
 * @param {{spec: Spec, state: State, data: any}} json
 */
export function still(view, json) {
  const { spec, state, data } = revive(json);
  const parts = picture(view, spec, { state, data, width: 720, phase: 1 });
  // With no script behind them, handles are only dots.
  const inert = (/** @type {import("../draw/tree.js").Tree | string} */ tree) => {
    if (typeof tree === "string") return;
    if (tree.attributes["data-handle"]) {
      tree.attributes = { class: tree.attributes.class, transform: tree.attributes.transform };
    } else if (tree.attributes.role === "group") tree.attributes.role = "img";
    tree.children.forEach(inert);
  };
  parts.forEach(inert);
  return parts.map(markup).join("");
}
