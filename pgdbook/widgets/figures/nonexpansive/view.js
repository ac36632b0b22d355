import { Chart, fixed, narrow, note, number, Plane, readouts, row, split } from "../../js/draw.js";
import { add, between, distance, subtract, times } from "../../js/twin.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {shape: string, x: number[], y: number[]},
 *   {projections: number[][], before: number, after: number, ratio: number | null,
 *    squared: number, inner: number},
 *   {view: number[][], outlines: Record<string, number[][][]>, midline: number,
 *    outline: number[][], contours: number[][][][], own: boolean, scale: number}
 * >} Input
 */

/** @type {(input: Input) => number} A distance too small to tell from a projection's error. */
const tiny = ({ scene }) => (scene.own ? 1e-7 : 1e-9) * scene.scale;

/** @type {(input: Input, value: number, digits: number) => string} A reader's numbers have any size. */
const written = ({ scene }, value, digits) => (scene.own ? number(value) : fixed(value, digits));

/** @type {(input: Input) => boolean} */
const expands = (input) => input.data.after > input.data.before + tiny(input);

/** @type {(input: Input) => boolean} Whether the points land on different discs. */
const parted = ({ state, scene: { midline } }) =>
  state.shape === "two-discs" && state.x[0] > midline !== state.y[0] > midline;

/** @type {(input: Input, width: number) => Plane} */
function picture(input, width) {
  const { state, data, scene } = input;
  const [p, q] = data.projections;
  const plane = new Plane({
    width,
    view: scene.view,
    maxHeight: 400,
    axes: false,
    description: "A set $C$, the points $x$ and $y$, and their projections.",
  });
  const outlines = scene.own ? [scene.outline] : scene.outlines[state.shape];
  if (scene.contours.length) plane.contours(scene.contours);
  const merged = data.after < tiny(input);
  if (!merged) {
    // The proof's picture: for a convex set, neither point lies inside this strip.
    const [dx, dy] = times(subtract(q, p), (10 * scene.scale) / data.after);
    const [first, second] = [p, q].map((end) => [add(end, [-dy, dx]), add(end, [dy, -dx])]);
    plane.region([...first, second[1], second[0]], { color: "grey", fill: 0.08, width: 0 });
    for (const edge of [first, second]) plane.line(edge, { color: "grey", width: 1, opacity: 0.4 });
  }
  for (const outline of outlines) plane.set(outline, { label: undefined });
  const ends = /** @type {const} */ ([
    ["x", p],
    ["y", q],
  ]);
  for (const [name, foot] of ends) {
    const gap = distance(state[name], foot);
    const label = gap > tiny(input) ? `$${name}$` : `$${name} = P(${name})$`;
    plane.handle(name, state[name], { label, id: name });
    const tip = between(foot, state[name], Math.min(1, 6 / plane.unit / gap));
    plane.arrow(state[name], tip, { color: "green", width: 1.5, size: 8 });
  }
  plane.line([state.x, state.y], { width: 2.5, id: "before" });
  const color = expands(input) ? "red" : "purple";
  plane.line([p, q], { color, width: 4, id: "after" });
  plane.dots([p, q], { color: "green", size: 4.5, id: "projections" });
  if (merged) plane.label(p, "$P(x) = P(y)$", { color: "green", side: "sw" });
  for (const [name, foot] of merged ? [] : ends) {
    if (distance(state[name], foot) <= tiny(input)) continue;
    plane.labelAt([plane.pixel(foot)], { label: `$P(${name})$`, color: "green", side: "sw" }, 7);
  }
  if (parted(input)) {
    const midline = scene.view[1].map((height) => [scene.midline, height]);
    const style = { width: 1.3, dash: true, label: "$P$ jumps here", at: 0.05 };
    plane.line(midline, { ...style, color: "red", side: "e", id: "midline" });
  }
  for (const outline of outlines) plane.set(outline, { fill: 0, width: 0 });
  return plane;
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function distances(input, width, height) {
  const { before, after } = input.data;
  const chart = new Chart({
    width,
    height,
    x: {
      domain: [0.4, 2.6],
      ticks: [
        [1, "before"],
        [2, "after"],
      ],
    },
    y: {
      domain: [0, Math.max(4.2 * input.scene.scale, before, after) * (1 + 34 / (height - 60))],
      whole: !input.scene.own,
      label: "distance",
    },
    description: "Two bars: the distance between the points, and that between their projections.",
  });
  const color = expands(input) ? "red" : "purple";
  chart.bars([1], [before], {
    thickness: 0.55,
    fill: 0.7,
    label: written(input, before, 2),
    id: "bar-before",
  });
  chart.bars([2], [after], {
    thickness: 0.55,
    color,
    label: written(input, after, 2),
    id: "bar-after",
  });
  chart.horizontal(before, { color: "grey", width: 1, dash: true });
  return chart;
}

/** @param {Input} input */
function story(input) {
  const { before, after } = input.data;
  if (!before) return "The points coincide, and so do their projections.";
  if (expands(input)) {
    return "The distance grows. This $C$ is not convex: the segment between the projections leaves it.";
  }
  if (parted(input)) return "The projections are on different discs. Now bring the points closer.";
  if (after < tiny(input))
    return "The distance becomes zero: both points have the same projection.";
  if (after > before - tiny(input))
    return "The distance is unchanged: $P$ moves both points by the same vector.";
  return "After projecting, the distance is the width of the grey strip. Neither point is inside the strip.";
}

/** @param {Input} input */
export function view(input) {
  const { data, width } = input;
  const [left, right] = split(width, [3, 1]);
  const plane = picture(input, left);
  const color = data.squared > data.inner + tiny(input) * input.scene.scale ? "red" : undefined;
  return [
    row(width, plane, distances(input, Math.min(right, 328), narrow(width) ? 170 : plane.height)),
    readouts([
      !narrow(width) && {
        label: "after ÷ before",
        value: data.ratio === null ? "none" : fixed(data.ratio, 3),
        color: expands(input) ? "red" : "purple",
        id: "ratio",
      },
      { label: "$‖P(x) − P(y)‖^2$", value: written(input, data.squared, 3), color, id: "squared" },
      { label: "$⟨P(x) − P(y), x − y⟩$", value: written(input, data.inner, 3), color, id: "inner" },
    ]),
    note(story(input)),
  ];
}
