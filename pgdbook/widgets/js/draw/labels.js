/** Places labels near what they name: inside the panel, off each other, and off marks if it can. */
import { svgText, textWidth } from "./text.js";
import { h } from "./tree.js";

/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */
/** @typedef {"n" | "ne" | "e" | "se" | "s" | "sw" | "w" | "nw" | "on"} Side */
/**
 * @typedef {object} Label
 * @property {string} text
 * @property {number[][]} anchors Pixels that it may stand beside, best first.
 * @property {string} color
 * @property {Side} side Where it would rather stand.
 * @property {number} gap Its least distance from the anchor.
 */

/** How much larger than in the book all text is, in the picture being drawn. Slides enlarge it. */
export const lettering = { scale: 1 };
/** @type {(pixels: number) => number} A length that grows with the text. */
export const lettered = (pixels) => pixels * lettering.scale;

const SIZE = 13;
const SIDES = {
  ne: [1, -1],
  e: [1, 0],
  n: [0, -1],
  se: [1, 1],
  nw: [-1, -1],
  w: [-1, 0],
  s: [0, 1],
  sw: [-1, 1],
  on: [0, 0],
};

/** @type {(a: Box, b: Box) => boolean} */
export const overlap = (a, b) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** @type {(box: Box, pixel: number[]) => boolean} */
export const holds = (box, [x, y]) =>
  x >= box.left - 0.5 && x <= box.right + 0.5 && y >= box.top - 0.5 && y <= box.bottom + 0.5;

/**
 * The cheapest free place for one label, or null if there is none.
 * @param {Label} label
 * @param {Box} bounds
 * @param {Box[]} taken
 * @param {number[][]} ink Pixels that are better left uncovered: x, y and a cost.
 */
function place(label, bounds, taken, ink) {
  const [width, height] = [textWidth(label.text, lettered(SIZE)) + 4, lettered(20)];
  const wanted = SIDES[label.side];
  let best = null;
  for (const extra of [0, 9, 22, 40, 64]) {
    for (const [rank, anchor] of label.anchors.entries()) {
      if (best && 0.5 * extra + rank >= best.cost) break;
      for (const [dx, dy] of Object.values(SIDES)) {
        if (!dx && !dy && label.side !== "on") continue;
        let cost = 0.5 * extra + rank + 1.5 * Math.hypot(dx - wanted[0], dy - wanted[1]);
        if (best && cost >= best.cost) continue;
        const reach = (label.gap + extra) * (dx && dy ? 0.6 : 1);
        const left = anchor[0] + dx * (reach + width / 2) - width / 2;
        const top = anchor[1] + dy * (reach + height / 2) - height / 2;
        const box = { left, top, right: left + width, bottom: top + height };
        if (!holds(bounds, [left, top]) || !holds(bounds, [box.right, box.bottom])) continue;
        if (taken.some((other) => overlap(box, other))) continue;
        for (let i = 0; i < ink.length && cost < (best?.cost ?? Infinity); i++) {
          const x = ink[i][0];
          const y = ink[i][1];
          if (x > left - 2 && x < box.right + 2 && y > top - 1 && y < box.bottom + 1)
            cost += ink[i][2];
        }
        if (!best || cost < best.cost) best = { cost, box, anchor, far: extra > 10 };
      }
    }
  }
  return best;
}

/**
 * Earlier labels choose first. One that finds no room is left out.
 * @param {Label[]} labels
 * @param {Box} bounds
 * @param {number[][]} ink
 */
export function placeLabels(labels, bounds, ink) {
  /** @type {Box[]} */
  const taken = [];
  return labels.map((label) => {
    const spot = place(label, bounds, taken, ink);
    if (!spot) return null;
    const { box, anchor } = spot;
    taken.push(box);
    const near = [
      Math.min(box.right, Math.max(box.left, anchor[0])),
      Math.min(box.bottom, Math.max(box.top, anchor[1])),
    ];
    const ends = [anchor, near].map((pixel) => pixel.map((v) => v.toFixed(1)).join(" "));
    const middle = [(box.left + box.right) / 2, box.top + lettered(14)];
    return h(
      "g",
      { class: `pgd-${label.color}` },
      text(label.text, middle, { class: "pgd-label" }),
      spot.far && h("path", { class: "pgd-leader", d: `M${ends.join("L")}` }),
    );
  });
}

/**
 * A panel's heading. On a slide it grows only as far as the panel's width allows.
 * @param {string} title
 * @param {number} width
 */
export function heading(title, width) {
  const size = Math.min(lettered(SIZE), Math.max(SIZE, (width - 4) / textWidth(title, 1)));
  const style = { class: "pgd-heading", anchor: /** @type {const} */ ("start") };
  return text(title, [2, lettered(15)], { ...style, size: size / lettering.scale });
}

/**
 * Text at a fixed pixel.
 * @param {string} source
 * @param {number[]} pixel On the baseline.
 * @param {{class: string, anchor?: "start" | "middle" | "end", size?: number}} options
 */
export function text(source, [x, y], { class: name, anchor = "middle", size = SIZE }) {
  size = lettered(size);
  return h(
    "text",
    { class: name, x: x.toFixed(1), y: y.toFixed(1), "text-anchor": anchor, "font-size": size },
    svgText(source, size),
  );
}
