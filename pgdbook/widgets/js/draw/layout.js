/** Arranges panels, and the words and numbers that go under them. */
import { heading, lettered } from "./labels.js";
import { Panel } from "./panel.js";
import { htmlText, number, plainText } from "./text.js";
import { h } from "./tree.js";

/** @typedef {import("./tree.js").Tree} Tree */
/** @typedef {Panel | Tree | null | false} Part */
/**
 * What a view gets. `phase` rises from 0 to 1 while the player moves to its present step, and is 1
 * at rest.
 * @template State, Data, Scene
 * @typedef {{state: State, data: Data, scene: Scene, width: number, phase: number}} Input
 */
/** @typedef {(input: Input<any, any, any>) => Part[]} View */

const GAP = 16;

/** @param {number} width Whether rows stack at this width. */
export const narrow = (width) => width < 560;

/** @type {(part: Part) => Tree | null} */
export const toTree = (part) => (part instanceof Panel ? part.tree() : part || null);

/**
 * Widths for a row's parts, in proportion to `weights`; on a phone each gets the whole width.
 * @param {number} width
 * @param {number[]} weights
 */
export function split(width, weights) {
  const share = (width - GAP * (weights.length - 1)) / weights.reduce((a, b) => a + b);
  return weights.map((weight) => (narrow(width) ? width : Math.floor(share * weight)));
}

/** @type {(tree: Tree) => number} */
function widthOf(tree) {
  if (tree.tag === "svg") return Number(tree.attributes.viewBox.split(" ")[2]);
  return Math.max(0, ...tree.children.map((c) => (typeof c === "string" ? 0 : widthOf(c))));
}

/**
 * Parts side by side, or stacked on a phone.
 * @param {number} width The one given to `split`. Infinity keeps the parts side by side.
 * @param {...Part} parts
 */
export function row(width, ...parts) {
  const cells = parts.map(toTree).map((tree) => {
    const basis = tree && !narrow(width) && `flex-basis:${widthOf(tree) || 240}px`;
    return tree && h("div", { style: basis }, tree);
  });
  return h("div", { class: narrow(width) ? "pgd-column" : "pgd-row" }, cells);
}

/** @param {...Part} parts One above another. */
export function column(...parts) {
  return h("div", { class: "pgd-column" }, parts.map(toTree));
}

/**
 * @typedef {object} Readout
 * @property {string} label
 * @property {number | string} value A number is shown to four significant digits.
 * @property {import("./panel.js").Color} [color]
 * @property {string} [id] Its `data-readout`, for tests.
 */

/** @param {(Readout | null | false)[]} items Named numbers, in a strip. */
export function readouts(items) {
  const cells = items.map((item) => {
    if (!item) return null;
    const { label, value, color, id } = item;
    const shown = typeof value === "number" ? number(value, 4) : value;
    return h(
      "div",
      {},
      h("dt", { class: color && `pgd-${color}` }, htmlText(label)),
      h("dd", { "data-readout": id }, htmlText(shown)),
    );
  });
  return h("dl", { class: "pgd-readouts" }, cells);
}

/** @param {string} sentence What the picture shows now. It has room for two lines. */
export function note(sentence) {
  return h("p", { class: "pgd-note" }, htmlText(sentence));
}

/**
 * @param {object} options
 * @param {number} options.width
 * @param {string} options.uri As Python's `image` gives it.
 * @param {string} options.description For a screen reader.
 * @param {number} [options.aspect] Width over height.
 * @param {string} [options.title]
 * @param {boolean} [options.pixelated] Keeps the cells of a small matrix sharp.
 * @param {string} [options.id]
 */
export function image({ width, uri, description, aspect = 1, title, pixelated, id }) {
  const [top, height] = [title ? lettered(24) : 0, Math.round(width / aspect)];
  return h(
    "svg",
    {
      class: "pgd-panel",
      viewBox: `0 0 ${width} ${top + height}`,
      style: `max-width:${width}px`,
      role: "img",
      "aria-label": plainText(description),
    },
    title ? heading(title, width) : null,
    h("image", {
      href: uri,
      y: top,
      width,
      height,
      preserveAspectRatio: "none",
      style: pixelated && "image-rendering:pixelated",
      "data-mark": id,
    }),
  );
}
