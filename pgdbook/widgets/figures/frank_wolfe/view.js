import { Chart, narrow, note, Plane, readouts, row, split } from "../../js/draw.js";
import { between } from "../../js/twin.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {k: number, centre: number[], start: number[]},
 *   {iterates: number[][], answers: number[][], certificates: number[], gaps: number[] | null,
 *    bound: number[] | null, x_star: number[] | null, last: number},
 *   {view: number[][], contours: number[][][][], outline: number[][], own: boolean,
 *    Q: number[][]}
 * >} Input
 */

const LEVELS = Array.from({ length: 12 }, (_, i) => (0.28 * (i + 1)) ** 2 / 2);
const ROUNDING = 1e-12;

/** @type {(value: number) => number} */
const tidy = (value) => (Math.abs(value) < ROUNDING ? 0 : value);

/** @type {(input: Input, k: number, width: number) => Plane} */
function path({ state, data, scene, phase }, k, width) {
  const plane = new Plane({
    width,
    maxHeight: 380,
    view: scene.view,
    description: "The iterates, and the segment from the present one to the oracle's answer.",
  });
  if (scene.own) plane.contours(scene.contours);
  else plane.quadraticContours(state.centre, scene.Q, LEVELS);
  plane.set(scene.outline, { label: undefined });
  const x = k ? between(data.iterates[k - 1], data.iterates[k], phase) : data.iterates[0];
  const visited = [...data.iterates.slice(0, k), x];
  plane.line(visited, { width: 1.3, opacity: 0.7 });
  plane.dots(visited, { size: 2.2, id: "iterates" });
  if (phase === 1 && Number.isFinite(data.certificates[k])) {
    const s = data.answers[k];
    plane.line([x, s], { color: "green", width: 1.3, dash: true });
    plane.arrow(x, between(x, s, 2 / (k + 2)), { color: "green", width: 2.5, id: "move" });
    plane.point(s, { color: "green", label: "$s_k$", side: "n", id: "answer" });
  }
  plane.point(x, { label: k ? "$x_k$" : undefined, side: "s" });
  if (data.x_star) plane.point(data.x_star, { shape: "star", size: 7, label: "$x^*$", side: "n" });
  if (!scene.own) plane.handle("centre", state.centre, { color: "orange", label: "centre of $f$" });
  plane.handle("start", data.iterates[0], { label: "start $x_0$", side: "s" });
  plane.set(scene.outline, { fill: 0, width: 0 });
  return plane;
}

/** @type {(input: Input, k: number, width: number, height: number) => Chart} */
function progress({ data: { gaps, certificates, bound, last } }, k, width, height) {
  const sizes = [...certificates, ...(gaps ?? [])].filter((v) => v > 0 && Number.isFinite(v));
  const top = bound ? 20 : 2 * (sizes.length ? Math.max(...sizes) : 1);
  const chart = new Chart({
    width,
    height,
    x: { domain: [0, Math.max(last, 1)], label: "$k$", whole: true },
    y: { domain: [top / 1e5, top], log: true, zero: true, label: "the gap and its upper bounds" },
    description: "The gap and the Frank–Wolfe gap of each iterate, on a logarithmic scale.",
  });
  chart.vertical(k, { color: "grey", width: 1, opacity: 0.6 });
  if (bound) {
    const from1 = bound.map((_, i) => i + 1);
    const label = "$2LD^2/(k + 2)$";
    chart.curve(from1, bound, { color: "purple", width: 1.5, dash: true, label, id: "bound" });
  }
  const style = { width: 1.3, dots: true, size: 2 };
  const above0 = (/** @type {number[]} */ values) => values.map((v) => Math.max(v, 0));
  chart.curve(null, above0(certificates), { ...style, color: "green", label: "$W(x_k)$", id: "W" });
  if (gaps) chart.curve(null, above0(gaps), { ...style, label: "gap", side: "sw", id: "gaps" });
  return chart;
}

/** @type {(input: Input, k: number) => string} */
function story({ data: { certificates, gaps }, scene }, k) {
  if (!Number.isFinite(certificates[k]))
    return "The oracle has no answer here, so the run ends. It needs a finite gradient, and a set that is bounded in the direction of $−∇f$.";
  if (scene.own) return "If $f$ is convex, the gap of $x_k$ is at most $W(x_k)$.";
  if (!tidy(certificates[k])) return "$W(x_k) = 0$, which proves that $x_k$ is a solution.";
  if (k && gaps && gaps[k] > gaps[k - 1] + ROUNDING)
    return "The last step went too far, and the gap rose. It is still at most $W(x_k)$.";
  return "The method does not know the gap. It knows $W(x_k)$, which is never smaller.";
}

/** @param {Input} input */
export function view(input) {
  const { state, data, width } = input;
  const k = Math.min(state.k, data.last);
  const [each] = split(width, [1, 1]);
  const W = data.certificates[k];
  return [
    row(width, path(input, k, each), progress(input, k, each, narrow(width) ? 250 : 330)),
    readouts([
      { label: "weight $γ_k$", value: 2 / (k + 2), id: "weight" },
      data.gaps && { label: "gap", value: tidy(data.gaps[k]), id: "gap" },
      Number.isFinite(W) && { label: "$W(x_k)$", value: tidy(W), color: "green", id: "W" },
    ]),
    note(story(input, k)),
  ];
}
