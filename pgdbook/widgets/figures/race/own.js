/** The race's picture for a reader's problem: up to five methods, whose runs may end early. */
import {
  Chart,
  column,
  extent,
  narrow,
  note,
  number,
  Plane,
  readouts,
  row,
  split,
} from "../../js/draw.js";
import { soFar, VALLEY_LEVELS } from "./shared.js";

/**
 * @typedef {{iterates: number[][], gaps: number[], steps: number[], arrival: number | null,
 *   outcome: "finished" | "elsewhere" | "unfinished" | "failed", message: string}} Run
 * @typedef {import("../../js/draw.js").Input<
 *   {k: number},
 *   {runs: Record<string, Run>, x0: number[], x_best: number[] | null, f_best: number | null,
 *    x_lowest: number[] | null, verdict: string | null, is_stationary?: boolean,
 *    f_lowest: number, lower?: number[] | null, level?: number[] | null,
 *    finish: number | null, last: number, Q: number[][] | null, rescaled: boolean},
 *   {view: number[][], outline: number[][], contours: number[][][][], centre: number[]}
 * >} Input
 */

/** Where two methods coincide, the later one is drawn on top, so it is thinner or dashed. */
const METHODS = /** @type {const} */ ([
  { name: "plain", color: "blue", size: 7.5, dash: false },
  { name: "backtracking", color: "ink", size: 6.5, dash: false },
  { name: "accelerated", color: "orange", size: 5.5, dash: false },
  { name: "restarted", color: "green", size: 4.5, dash: true },
  { name: "spectral", color: "purple", size: 3.5, dash: false },
]);

/** @param {Input} input */
const entries = ({ data }) =>
  METHODS.filter(({ name }) => name in data.runs).map((m) => ({ ...m, run: data.runs[m.name] }));

/** @type {(input: Input, width: number, maxHeight: number) => Plane} */
function paths(input, width, maxHeight) {
  const { data, scene } = input;
  const description = "The level sets of $f$, the set $C$, and the path of each method.";
  const plane = new Plane({ width, maxHeight, view: scene.view, description });
  if (data.Q) plane.quadraticContours(scene.centre, data.Q, VALLEY_LEVELS);
  else plane.contours(scene.contours);
  plane.set(scene.outline);
  // So far away, a line would be drawn in the wrong direction.
  const isFar = (/** @type {number[]} */ x) => Math.max(...plane.pixel(x).map(Math.abs)) > 1e8;
  if (data.x_lowest && !isFar(data.x_lowest)) {
    const label = !data.lower ? "best point" : data.level ? "end point" : "local minimiser";
    plane.point(data.x_lowest, { shape: "star", size: 14, label, id: "best" });
  }
  for (const { name, color, size, dash, run } of entries(input)) {
    const lost = run.iterates.findIndex(isFar);
    const path = soFar(input, lost > 0 ? run.iterates.slice(0, lost) : run.iterates);
    plane.line(path, { color, dash, width: 1.6, opacity: 0.85, id: `${name}-path` });
    plane.point(path[path.length - 1], { color, size, id: name });
  }
  plane.handle("start", data.x0, { label: "start $x_0$", side: "s" });
  return plane;
}

/**
 * Each method's curve: bold as far as the race has got, and faint beyond.
 * @type {(input: Input, chart: Chart, mark: "gaps" | "steps") => Chart}
 */
function withCurves(input, chart, mark) {
  chart.vertical(input.state.k - 1 + input.phase, { color: "grey", width: 1, opacity: 0.6 });
  for (const { name, color, dash, run } of entries(input)) {
    const points = run[mark].slice(0, input.data.last + 1).map((value, k) => [k, value]);
    if (!points.length) continue;
    // Runs that end at the same higher point leave no room for labels. The readouts name them.
    const label = mark === "gaps" && run.outcome !== "elsewhere" ? name : undefined;
    chart.line(points, { color, dash, label, width: 1, opacity: 0.5, at: 0.55 });
    const done = soFar(input, points);
    chart.line(done, { color, dash, width: mark === "gaps" ? 2.2 : 1.5, id: `${name}-${mark}` });
    chart.point(done[done.length - 1], { color, size: 3 });
  }
  return chart;
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function gaps(input, width, height) {
  const { finish, last } = input.data;
  const all = entries(input).flatMap(({ run }) => run.gaps.slice(0, last + 1));
  // A run that diverges leaves the chart, and does not squeeze the others.
  const first = Math.max(all[0] ?? 1, finish ?? 0) || 1;
  const least = finish || 1e-8 * first;
  const chart = new Chart({
    width,
    height,
    x: { domain: [0, last || 10], label: "$k$", whole: true },
    y: {
      domain: extent([...all, finish ? least / 10 : first], {
        log: true,
        within: [least / 10, 100 * first],
      }),
      log: true,
      zero: true,
      label: "$f(x_k)$ − least value found",
    },
    description: "Each method's gap against $k$, on a logarithmic scale.",
  });
  withCurves(input, chart, "gaps");
  if (finish)
    chart.horizontal(finish, { color: "grey", dash: true, label: "finish", id: "finish" });
  return chart;
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function stepSizes(input, width, height) {
  const { last } = input.data;
  const all = entries(input).flatMap(({ run }) => run.steps.slice(0, last + 1));
  const usual = all[0] ?? 1;
  const chart = new Chart({
    width,
    height,
    x: { domain: [0, last || 10], label: "$k$", whole: true },
    y: {
      domain: extent(
        all.flatMap((step) => [step / 1.2, 1.2 * step]),
        { log: true, within: [1e-5 * usual, 1e5 * usual] },
      ),
      log: true,
      label: "step size $η$",
    },
    description: "Each method's step size against $k$, on a logarithmic scale.",
  });
  return withCurves(input, chart, "steps");
}

/** @type {(run: Run) => string} */
const verdict = ({ outcome, arrival, steps }) =>
  ({
    finished: `${arrival} ${arrival === 1 ? "step" : "steps"}`,
    elsewhere: "another point",
    unfinished: `over ${steps.length} steps`,
    failed: `failed at step ${steps.length}`,
  })[outcome];

/** @param {Input} input The best point, with what is rounding error in this view shown as 0. */
function found({ data, scene }) {
  if (!data.x_lowest || data.f_best === null) return [];
  const least = 1e-7 * (scene.view[0][1] - scene.view[0][0]);
  // A run that diverges ends at a point that means nothing.
  if (!data.x_best && Math.hypot(...data.x_lowest) > 1e20 * least) return [];
  const point = data.x_lowest.map((value) => number(Math.abs(value) < least ? 0 : value, 5));
  const label = !data.x_best
    ? "lowest point found"
    : data.level
      ? "stationary point"
      : data.lower
        ? "local minimiser"
        : "minimiser found";
  return [
    { label, value: `(${point.join(", ")})`, id: "minimiser" },
    { label: "its value", value: number(data.f_lowest, 6), id: "least" },
  ];
}

/** @param {Input} input */
function story(input) {
  const { runs, f_best, x_best } = input.data;
  const all = entries(input);
  const having = (/** @type {Run["outcome"]} */ outcome) =>
    all.find(({ run }) => run.outcome === outcome);
  if (f_best === null)
    return "At this start, $f$ or its gradient is not defined, or it overflows. Drag the start.";
  const [failed, elsewhere] = [having("failed"), having("elsewhere")];
  if (!x_best && input.data.verdict?.startsWith("Iteration limit")) {
    return "No method could confirm a solution within its limit. Raise “most steps”. If that does not help, $f$ may have a kink or a pole, or no minimum.";
  }
  if (!x_best) return `No method could confirm a solution. ${input.data.verdict}`;
  const { lower, level } = input.data;
  const pair = (/** @type {number[]} */ x) => `(${x.map((value) => number(value, 3)).join(", ")})`;
  if (level) {
    const cause = lower
      ? `But $f$ is lower at ${pair(lower)}.`
      : "So $f$ may have many minimisers, or it may fall too slowly for the computer to see.";
    return `From this point to ${pair(level)}, $f$ is constant up to rounding error. ${cause}`;
  }
  if (input.data.is_stationary) return "The start is already a stationary point. Drag it away.";
  if (lower) return `This point is only a local minimiser: $f$ is lower at ${pair(lower)}.`;
  if (failed) return `The ${failed.name} method stopped early. ${failed.run.message}`;
  if (elsewhere) {
    const { name, run } = elsewhere;
    return `The ${name} method ended at another stationary point, where $f$ is higher by ${number(run.gaps[run.gaps.length - 1])}. This can happen if $f$ is not convex.`;
  }
  const sizes =
    "plain" in runs
      ? "The plain, accelerated and restarted methods use $η = 1/L$. The others search, which can take several trials in a step."
      : "$L$ is not known, so every method searches for its step size.";
  const scaled = input.data.rescaled ? " The spectral method also rescales the variables." : "";
  return `${sizes}${scaled} If $f$ is not convex, it may be lower elsewhere.`;
}

/** @param {Input} input */
export function ownView(input) {
  const { width } = input;
  const [each] = split(width, [1, 1]);
  const [tall, low] = narrow(width) ? [250, 160] : [265, 160];
  const plane = paths(input, each, narrow(width) ? 340 : 430);
  return [
    row(width, plane, column(gaps(input, each, tall), stepSizes(input, each, low))),
    readouts(
      entries(input).map(({ name, color, run }) => ({
        label: name,
        value: verdict(run),
        color,
        id: name,
      })),
    ),
    readouts(found(input)),
    note(story(input)),
  ];
}
