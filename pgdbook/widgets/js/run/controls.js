/** The native, labelled inputs under a figure. */
import { htmlText, plainText } from "../draw/text.js";
import { element, h } from "../draw/tree.js";
import { clamp } from "../draw/scale.js";
import { inWords, nearestIndex, same } from "./spec.js";

/** @typedef {import("./spec.js").Control} Control */
/** @typedef {import("./spec.js").State} State */
/** @typedef {(changes: State) => void} Change */
/** @typedef {{node: HTMLElement, show: (state: State, last?: number) => void}} Widget */

const ICONS = {
  play: "M5 3l8 5-8 5z",
  pause: "M4.5 3.5h1.5v9H4.5zM10 3.5h1.5v9H10z",
  back: "M10 3.5L5.5 8l4.5 4.5",
  forward: "M6 3.5L10.5 8 6 12.5",
  reset: "M3 8a5 5 0 1 0 1.6-3.7L3 6M3 2.5V6h3.5",
  copy: "M6.5 9.5l3-3M7 4.5l1-1a3.2 3.2 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3.2 3.2 0 0 1 3.5 8l1-1",
  full: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
};

/** @param {keyof typeof ICONS} name */
export function icon(name) {
  const attributes = { class: `pgd-icon pgd-icon-${name}`, viewBox: "0 0 16 16" };
  return h("svg", { ...attributes, "aria-hidden": "true" }, h("path", { d: ICONS[name] }));
}

/** @type {(node: HTMLElement) => HTMLInputElement[]} */
const inputsOf = (node) => [...node.querySelectorAll("input")];

/** @type {(control: Control) => import("../draw/tree.js").Tree} */
const caption = (control) => h("span", { class: "pgd-name" }, htmlText(control.label));

/** @type {(control: Control, change: Change) => Widget} */
export function slider(control, change) {
  const { name, values, limits, step } = control;
  const [min, max] = values ? [0, values.length - 1] : limits[0];
  const label = plainText(control.label);
  const node = element(
    h(
      "label",
      { class: "pgd-slider" },
      caption(control),
      h("input", { type: "range", min, max, step, "data-control": name, "aria-label": label }),
      h("span", { class: "pgd-value", "aria-hidden": "true" }),
    ),
  );
  const [input] = inputsOf(node);
  input.addEventListener("input", () => {
    change({ [name]: values ? values[input.valueAsNumber] : input.valueAsNumber });
  });
  return {
    node,
    show(state, last) {
      const place = (/** @type {number} */ v) => (values ? nearestIndex(values, v) : v);
      const end = control.kind === "player" && last !== undefined ? place(last) : max;
      const [at, words] = [place(state[name]), inWords(control, state[name])];
      input.max = String(end);
      input.value = String(at);
      input.setAttribute("aria-valuetext", words);
      input.style.setProperty("--pgd-share", String((at - min) / (end - min || 1)));
      /** @type {Element} */ (node.lastElementChild).textContent = words;
    },
  };
}

/** @type {(control: Control, change: Change) => Widget} */
function toggle(control, change) {
  const { name } = control;
  const box = h("input", { type: "checkbox", role: "switch", "data-control": name });
  const node = element(h("label", { class: "pgd-toggle" }, box, caption(control)));
  const [input] = inputsOf(node);
  input.addEventListener("change", () => change({ [name]: input.checked }));
  return { node, show: (state) => void (input.checked = state[name]) };
}

/** @type {(control: Control, change: Change) => Widget} */
function choice(control, change) {
  const { name, values = [], names = [] } = control;
  // Every widget in a notebook has its own copy of this module, so a counter would repeat.
  const group = `pgd-${Math.random().toString(36).slice(2)}`;
  const options = values.map((value, i) =>
    h(
      "label",
      { class: "pgd-pill" },
      h("input", { type: "radio", name: group, value: String(value), "data-control": name }),
      h("span", {}, htmlText(names[i])),
    ),
  );
  const attributes = { role: "radiogroup", "aria-label": plainText(control.label) };
  const node = element(h("div", { class: "pgd-pills", ...attributes }, caption(control), options));
  const inputs = inputsOf(node);
  inputs.forEach((input, i) =>
    input.addEventListener("change", () => change({ [name]: values[i] })),
  );
  return {
    node,
    show: (state) => inputs.forEach((input, i) => (input.checked = values[i] === state[name])),
  };
}

/** @type {(control: Control, change: Change) => Widget} */
function entries(control, change) {
  const { name, limits } = control;
  const fields = limits.map(([min, max], i) => {
    const label = `${plainText(control.label)}, coordinate ${i + 1}`;
    return h("input", {
      type: "number",
      min,
      max,
      step: "any",
      "data-control": name,
      "aria-label": label,
    });
  });
  const node = element(
    h("div", { class: `pgd-entries pgd-${control.kind}` }, caption(control), fields),
  );
  const inputs = inputsOf(node);
  /** @type {number[]} */
  let current = [];
  inputs.forEach((input, i) => {
    const take = (/** @type {number} */ typed) => {
      const value = Number.isNaN(typed) ? current[i] : clamp(typed, limits[i][0], limits[i][1]);
      input.value = String(value);
      current = current.map((old, j) => (j === i ? value : old));
      change({ [name]: current });
    };
    input.addEventListener("change", () => take(input.valueAsNumber));
    input.addEventListener("keydown", (event) => {
      const sign = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!sign) return;
      event.preventDefault(); // The browser's own step would be 1.
      take(Number((current[i] + 10 * sign * control.step).toPrecision(12)));
    });
  });
  return {
    node,
    show(state) {
      // Only what changed is written, so that a running player does not undo the reader's typing.
      inputs.forEach((input, i) => {
        if (state[name][i] !== current[i]) input.value = String(state[name][i]);
      });
      current = state[name];
    },
  };
}

/** @type {(presets: [string, State][], change: Change) => Widget} */
export function presetButtons(presets, change) {
  const buttons = presets.map(([label], i) =>
    h(
      "button",
      { type: "button", class: "pgd-pill", "data-preset": i },
      h("span", {}, htmlText(label)),
    ),
  );
  const attributes = { class: "pgd-pills", role: "group", "aria-label": "presets" };
  const node = element(h("div", attributes, h("span", { class: "pgd-name" }, "try"), buttons));
  const nodes = [...node.querySelectorAll("button")];
  nodes.forEach((button, i) => button.addEventListener("click", () => change(presets[i][1])));
  return {
    node,
    show(state) {
      nodes.forEach((button, i) => {
        const on = Object.entries(presets[i][1]).every(([name, value]) => same(state[name], value));
        button.setAttribute("aria-pressed", String(on));
      });
    },
  };
}

export const WIDGETS = { slider, toggle, choice, point: entries, vector: entries };
