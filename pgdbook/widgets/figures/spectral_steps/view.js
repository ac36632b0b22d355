import { Chart, narrow, note, Plane, readouts, row, split } from "../../js/draw.js";
import { between } from "../../js/twin.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {k: number, memory: number},
 *   {iterates: number[][], values: number[], levels: number[], halvings: number[],
 *    finished: boolean, plain: number[][], plain_values: number[], last: number},
 *   {view: number[][], contours: number[][][][], outline: number[][], x_star: number[] | null,
 *    f_star: number | null, steps: number}
 * >} Input
 */

/** The chart of the gaps covers this many powers of ten. */
const DECADES = 10;

/** @type {(input: Input, points: number[][]) => number[][]} A path, up to the step on show. */
function soFar({ state: { k }, phase }, points) {
  if (k === 0 || k >= points.length) return points.slice(0, k + 1);
  return [...points.slice(0, k), between(points[k - 1], points[k], phase)];
}

/** @type {(values: number[]) => number[]} The steps at which the value rose. */
const rises = (values) => values.flatMap((value, k) => (k && value > values[k - 1] ? [k] : []));

/** @type {(input: Input, width: number) => Plane} */
function paths(input, width) {
  const { data, scene } = input;
  const plane = new Plane({
    width,
    maxHeight: 340,
    view: scene.view,
    description: "The path of the spectral method, and the path of steps of size $1/L$.",
  });
  plane.contours(scene.contours);
  plane.set(scene.outline);
  if (scene.x_star) plane.point(scene.x_star, { shape: "star", label: "$x^*$" });
  const [plain, spectral] = [soFar(input, data.plain), soFar(input, data.iterates)];
  plane.line(plain, { color: "blue", width: 1.5 });
  plane.dots(plain, { color: "blue", size: 2 });
  plane.line(spectral, { color: "orange", width: 1.8 });
  plane.dots(spectral, { color: "orange", size: 3.2, id: "iterates" });
  plane.handle("start", data.iterates[0], { label: "$x_0$", side: "e" });
  return plane;
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function gaps(input, width, height) {
  const { state, data, scene } = input;
  const least = Math.min(...[...data.values, ...data.plain_values].filter(Number.isFinite));
  const known = scene.f_star !== null && least >= scene.f_star - 1e-9 * Math.abs(scene.f_star);
  const base = known ? Number(scene.f_star) : least;
  const first = data.values[0] - base;
  const top = first > 0 && first < Infinity ? 10 ** Math.ceil(Math.log10(first) + 0.5) : 1;
  const chart = new Chart({
    width,
    height,
    x: { domain: [0, scene.steps], label: "$k$", whole: true },
    y: {
      domain: [top / 10 ** DECADES, top],
      log: true,
      zero: true,
      label: known ? "gap $f(x_k) − f^*$" : "$f(x_k)$ minus the least value seen",
    },
    description: "The gaps of both runs. The spectral one may rise, but not above its level.",
  });
  const points = (/** @type {number[]} */ values) => values.map((value, k) => [k, value - base]);
  const spectral = soFar(input, points(data.values));
  chart.line(points(data.plain_values), { color: "blue", label: "$η = 1/L$", at: 0.85, side: "s" });
  chart.line(soFar(input, points(data.levels)), {
    color: "purple",
    dash: true,
    width: 1.5,
    label: "level",
    at: 0.9,
    side: "ne",
    id: "levels",
  });
  chart.line(spectral, { color: "orange", label: "spectral", at: 0.6, side: "sw" });
  chart.dots(spectral, { color: "orange", size: 2.5, id: "gaps" });
  const shortened = spectral.filter((_, k) => k && k <= state.k && data.halvings[k - 1] > 0);
  chart.dots(shortened, { color: "red", shape: "cross", size: 4, width: 1.8, id: "shortened" });
  return chart;
}

/** @param {Input} input */
function story({ state, data }) {
  if (data.last === 0 && data.finished) return "The start is already a stationary point.";
  if (data.last === 0)
    return "No step is possible from here. Drag the start to where $f$ is smooth.";
  const rule =
    state.memory === 1
      ? "With $M = 1$ the value must fall at every step."
      : `The level $F_k$ is the largest of the last ${state.memory} values.`;
  return data.halvings.some((count) => count > 0)
    ? `${rule} A cross marks a step that the search shortened.`
    : `${rule} The search shortened no step of this run.`;
}

/** @param {Input} input */
export function view(input) {
  const { data, width } = input;
  const [left, right] = split(width, [1, 1]);
  const plane = paths(input, left);
  return [
    row(width, plane, gaps(input, right, narrow(width) ? 240 : Math.max(plane.height, 260))),
    readouts([
      {
        label: "steps to finish",
        value: data.finished ? data.last : `over ${data.last}`,
        color: "orange",
        id: "steps",
      },
      { label: "rises of $f$", value: rises(data.values).length, id: "rises" },
      {
        label: "rejected trials",
        value: data.halvings.reduce((sum, count) => sum + count, 0),
        color: "red",
        id: "rejected",
      },
    ]),
    note(story(input)),
  ];
}
