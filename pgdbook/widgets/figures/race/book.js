/** The book's race: three methods in a narrow valley. */
import { Chart, column, narrow, note, number, Plane, readouts, row, split } from "../../js/draw.js";
import { dot, subtract } from "../../js/twin.js";
import { soFar, VALLEY_LEVELS } from "./shared.js";

/** @typedef {{iterates: number[][], gaps: number[], distances: number[], arrival: number | null}} Run */
/**
 * @typedef {import("../../js/draw.js").Input<
 *   {k: number, kappa: number, start: number[]},
 *   {runs: Record<"plain" | "accelerated" | "restarted", Run>, Q: number[][], bound: number[]},
 *   {view: number[][], outline: number[][], centre: number[], x_star: number[], steps: number,
 *    near: number}
 * >} Input
 */

/** The last two coincide until the first restart, so the one on top is dashed and smaller. */
const RUNNERS = /** @type {const} */ ([
  { name: "plain", color: "blue", width: 2.5, size: 5.5, dash: false, side: "ne" },
  { name: "accelerated", color: "orange", width: 2.5, size: 6.5, dash: false, side: "s" },
  { name: "restarted", color: "green", width: 2.5, size: 4.5, dash: true, side: "ne" },
]);
const VALLEY = [Math.SQRT1_2, -Math.SQRT1_2];
/** The chart of the gaps stops here, well above their rounding error. */
const LEAST_GAP = 1e-11;

/** @type {(input: Input, width: number, maxHeight: number) => Plane} */
function track(input, width, maxHeight) {
  const { data, scene } = input;
  const plane = new Plane({
    width,
    maxHeight,
    view: scene.view,
    description: "Three methods enter a narrow valley, and follow the edge of $C$ to $x^*$.",
  });
  plane.quadraticContours(scene.centre, data.Q, VALLEY_LEVELS);
  plane.set(scene.outline, { label: undefined });
  plane.point(scene.x_star, { shape: "star", size: 12, label: "$x^*$", side: "w" });
  for (const { name, color, size, side } of RUNNERS) {
    const path = soFar(input, data.runs[name].iterates);
    plane.line(path, { color: "grey", width: 1.5, id: `${name}-path` });
    plane.point(path[path.length - 1], {
      color,
      size,
      label: name,
      side,
      id: name,
    });
  }
  plane.handle("start", data.runs.plain.iterates[0], { label: "start $x_0$", side: "s" });
  plane.label([0, 0.7], "$C$", { color: "blue", side: "on" });
  return plane;
}

/**
 * Each runner's curve: bold as far as the race has got, and faint beyond.
 * @type {(input: Input, chart: Chart, mark: string, values: (run: Run) => number[], labelled: boolean) => void}
 */
function lanes(input, chart, mark, values, labelled) {
  chart.vertical(input.state.k - 1 + input.phase, { color: "grey", width: 1, opacity: 0.6 });
  for (const { name, color, width, size, dash } of RUNNERS) {
    const points = values(input.data.runs[name]).map((value, k) => [k, value]);
    const label = labelled ? name : undefined;
    chart.line(points, {
      color,
      width: 1.3,
      opacity: 0.7,
      dash,
      label,
      at: 0.85,
      side: name === "plain" ? "n" : "sw",
    });
    const done = soFar(input, points);
    chart.line(done, { color, width, dash, id: `${name}-${mark}` });
    chart.point(done[done.length - 1], { color, size: 0.7 * size });
  }
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function positions(input, width, height) {
  const { data, scene } = input;
  const along = (/** @type {Run} */ run) =>
    run.iterates.map((x) => dot(subtract(x, scene.x_star), VALLEY));
  const all = [...along(data.runs.accelerated), 2 * scene.near, -2 * scene.near];
  const [low, high] = [Math.min(...all), Math.max(...all)];
  const margin = 0.06 * (high - low);
  const chart = new Chart({
    width,
    height,
    x: { domain: [0, scene.steps], label: "$k$", whole: true },
    y: { domain: [low - margin, high + margin], label: "position along the valley, from $x^*$" },
    description:
      "Each method's position along the valley against $k$. With momentum it passes $x^*$.",
  });
  const band = [
    [0, -scene.near],
    [scene.steps, -scene.near],
    [scene.steps, scene.near],
    [0, scene.near],
  ];
  chart.region(band, { color: "grey", fill: 0.2, width: 0 });
  const edges = [0.8, 0.5, 0.2].map((share) => chart.pixel([share * scene.steps, -scene.near]));
  chart.labelAt(edges, { label: `near: within ${scene.near}`, color: "grey", side: "s" }, 2);
  lanes(input, chart, "position", along, false);
  return chart;
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function gaps(input, width, height) {
  const { data, scene } = input;
  const chart = new Chart({
    width,
    height,
    x: { domain: [0, scene.steps], label: "$k$", whole: true },
    y: { domain: [LEAST_GAP, 10], log: true, label: "gap $f(x_k) − f^*$" },
    description:
      "The three gaps against $k$, on a logarithmic scale. The accelerated gap rises and falls.",
  });
  lanes(input, chart, "gaps", (run) => run.gaps, true);
  const ks = data.bound.map((_, k) => k).slice(1);
  chart.curve(ks, data.bound.slice(1), {
    color: "purple",
    width: 1.5,
    dash: true,
    label: "accelerated bound",
    at: 0.45,
    side: "n",
    id: "bound",
  });
  return chart;
}

/** @param {Input} input */
function story({ state: { k }, data, scene }) {
  const { plain, accelerated, restarted } = data.runs;
  if (k === 0) return "Drag the start, choose $κ$, and press play.";
  if (accelerated.gaps[k] < LEAST_GAP && restarted.gaps[k] < LEAST_GAP) {
    const who = plain.gaps[k] < LEAST_GAP ? "All three methods" : "Both methods with momentum";
    return `${who} now have gaps under ${number(LEAST_GAP)}.`;
  }
  const parted = accelerated.distances.some(
    (d, i) => i <= k && Math.abs(d - restarted.distances[i]) > 1e-9,
  );
  if (!parted)
    return "Until the first restart takes effect, the accelerated and the restarted method are the same.";
  const left = k > (accelerated.arrival ?? k) && accelerated.distances[k] > scene.near;
  if (left)
    return "The accelerated method came near $x^*$, but its momentum carried it past. The restarted method set its momentum to zero when it began to go uphill.";
  return accelerated.gaps[k] > accelerated.gaps[k - 1]
    ? "The gap of the accelerated method is rising. The gap of the plain method never rises."
    : "The gap of the accelerated method is falling. It has a sharp minimum each time that the iterates pass $x^*$.";
}

/** @param {Input} input */
export function bookView(input) {
  const { data, width } = input;
  const [each] = split(width, [1, 1]);
  const [low, tall] = narrow(width) ? [180, 220] : [200, 225];
  const plane = track(input, each, narrow(width) ? 340 : 430);
  const charts = [positions(input, each, low), gaps(input, each, tall)];
  return [
    row(width, plane, column(...charts)),
    readouts(
      RUNNERS.map(({ name, color }) => {
        const { arrival } = data.runs[name];
        return {
          label: name,
          value: arrival === null ? "not near yet" : `first near at step ${arrival}`,
          color,
          id: name,
        };
      }),
    ),
    note(story(input)),
  ];
}
