import {
  Chart,
  clamp,
  column,
  coordinates,
  extent,
  narrow,
  note,
  number,
  Plane,
  readouts,
  row,
  split,
} from "../../js/draw.js";
import { between, distance } from "../../js/twin.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {k: number, step: number, start: number[], iterations: number, overlay?: boolean},
 *   {iterates: number[][], targets: number[][], values: number[], mapping_norms: number[],
 *    overlay: number[][] | null, last: number},
 *   {view: number[][], contours: number[][][][], outline: number[][],
 *    x_star: number[] | null, f_star: number | null}
 * >} Input
 */

/** @type {(input: Input) => number} A distance too small to tell from a solver's error. */
const tiny = ({ scene }) => 1e-8 * (scene.view[0][1] - scene.view[0][0]);

/**
 * The step to x_k, as far as it has got: first the gradient step, then the projection.
 * @param {Input} input
 */
function presentStep(input) {
  const { state, data, phase } = input;
  const before = Math.max(state.k - 1, 0);
  const [from, to] = [data.iterates[before], data.iterates[state.k]];
  const [origin, target] = state.k ? [from, data.targets[before]] : [state.start, state.start];
  const projects = distance(target, to) > tiny(input);
  const [out, back] = (projects ? [phase / 0.5, (phase - 0.6) / 0.4] : [phase, phase]).map((t) => {
    const share = clamp(t, 0, 1);
    return share * share * (3 - 2 * share);
  });
  const [reached, returned] = [between(origin, target, out), between(target, to, back)];
  return { origin, target, to, projects, reached, returned, at: out < 1 ? reached : returned };
}

/**
 * The window that holds the present step, for the close-up.
 * @param {Input} input
 * @param {number} aspect
 */
function closeView(input, aspect) {
  const { origin, target, to } = presentStep(input);
  const span = input.scene.view[0][1] - input.scene.view[0][0];
  const points = [origin, target, to].filter((point) => distance(point, to) < 1e6 * span);
  const [xs, ys] = [0, 1].map((i) => points.map((point) => point[i]));
  const [across, up] = [xs, ys].map((values) => Math.max(...values) - Math.min(...values));
  const half = Math.max(0.85 * across, aspect * up, span / 40);
  const [x, y] = [xs, ys].map((values) => (Math.max(...values) + Math.min(...values)) / 2);
  // Far from the picture there is nothing to magnify, and rounding would collapse the window.
  if (!(Math.hypot(x, y) < 1e9 * half)) return null;
  return [
    [x - half, x + half],
    [y - half / aspect, y + half / aspect],
  ];
}

/** @type {(input: Input, width: number, window: number[][] | null) => Plane} */
function overview(input, width, window) {
  const { state, data, scene, phase } = input;
  const { iterates, targets } = data;
  const { k } = state;
  const plane = new Plane({
    width,
    view: scene.view,
    description: "The contours of $f$, the feasible set $C$, and the iterates' path through it.",
  });
  plane.contours(scene.contours);
  plane.set(scene.outline, { label: undefined });
  if (window && plane.unit * (window[0][1] - window[0][0]) < 0.45 * plane.width) {
    const [[left, right], [bottom, top]] = window;
    const corners = [
      [left, bottom],
      [right, bottom],
      [right, top],
      [left, top],
    ];
    plane.region(corners, { color: "grey", fill: 0, width: 0.75, opacity: 0.8 });
  }

  const outside = distance(state.start, iterates[0]) > tiny(input);
  if (outside) plane.arrow(state.start, iterates[0], { color: "green", width: 1.5, size: 7 });
  const done = phase < 1 ? k - 1 : k;
  plane.line(iterates, { color: "grey", width: 1.5, dash: "dot" });
  for (let i = 0; i < k - 1; i++) {
    plane.arrow(iterates[i], targets[i], { color: "orange", width: 1.5, size: 7 });
    plane.arrow(targets[i], iterates[i + 1], { color: "green", width: 1.5, size: 7 });
  }
  const step = presentStep(input);
  plane.arrow(step.origin, step.reached, { color: "orange", width: 2.2, size: 8, id: "move" });
  plane.arrow(step.target, step.returned, {
    color: "green",
    width: 2.2,
    size: 8,
    id: "projection",
  });

  plane.handle("start", state.start, {
    label: outside ? "start" : "start $x_0$",
    side: "n",
    id: "start",
  });
  plane.dots(iterates.slice(done + 1), { color: "grey", size: 2.8, id: "future" });
  plane.dots(iterates.slice(0, done + 1), { size: 3.2, id: "iterates" });
  if (scene.x_star)
    plane.point(scene.x_star, {
      shape: "star",
      color: "blue",
      size: 11,
      label: "$x^*$",
      side: "se",
    });
  plane.point(step.at, { size: 4, label: k && phase === 1 ? "$x_k$" : undefined, side: "sw" });
  plane.dots(data.overlay ?? [], { shape: "ring", color: "purple", size: 6.5, id: "overlay" });
  plane.set(scene.outline, { fill: 0, width: 0 });
  return plane;
}

/** @type {(input: Input, width: number, height: number, window: number[][]) => Plane} */
function closeUp(input, width, height, window) {
  const { state, data, scene, phase } = input;
  const { k } = state;
  const step = presentStep(input);
  const plane = new Plane({
    width,
    maxHeight: height,
    view: window,
    axes: false,
    title: k ? `step $k = ${k}$, close up` : "the start, close up",
    description: "A close-up of the present step: the gradient step, then the projection.",
  });
  plane.set(scene.outline, { label: undefined });
  const still = distance(step.origin, step.to) <= tiny(input);
  if (k && !still) plane.point(step.origin, { label: "$x_{k−1}$", side: "w" });
  const both = k && still ? "$x_{k−1} = x_k$" : "$x_k$";
  plane.point(step.at, { label: phase === 1 ? both : undefined, side: "sw" });
  plane.arrow(step.origin, step.reached, {
    color: "orange",
    width: 2.2,
    label: "$−η∇f$",
    side: "n",
  });
  plane.arrow(step.target, step.returned, {
    color: "green",
    width: 2.2,
    label: "project",
    side: "se",
  });
  plane.dots(data.overlay?.slice(Math.max(k - 1, 0), k + 1) ?? [], {
    shape: "ring",
    color: "purple",
    size: 8,
  });
  return plane;
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function progress({ state, data, scene, phase }, width, height) {
  const { f_star } = scene;
  const gaps = f_star === null ? [] : data.values.map((value) => value - f_star);
  const all = [...gaps, ...data.mapping_norms];
  const highest = extent(all, { log: true })[1];
  const least = highest * 1e-9;
  const chart = new Chart({
    width,
    height,
    x: { domain: [0, state.iterations], label: "$k$", whole: true },
    y: {
      domain: extent([highest, ...all.filter((v) => v > least)], { log: true }),
      log: true,
      zero: true,
    },
    description: "The gap $f − f^*$ and the norm of $G$ against $k$, on a logarithmic scale.",
  });
  const done = phase < 1 ? state.k - 1 : state.k;
  chart.vertical(state.k - 1 + phase, { color: "grey", width: 1, opacity: 0.6 });
  /** @type {[number[], import("../../js/draw.js").Color, string, string, "ne" | "sw"][]} */
  const series = [
    [gaps, "blue", "$f − f^*$", "gaps", "sw"],
    [data.mapping_norms, "ink", "$‖G‖$", "norms", "ne"],
  ];
  for (const [values, color, label, id, side] of series) {
    chart.curve(null, values, { color, width: 1.5, dash: "dot", label, side, at: 0.35 });
    const size = state.iterations > 25 ? 2 : 3.2;
    chart.curve(null, values.slice(0, done + 1), { color, dots: true, size, id });
  }
  return chart;
}

/** @param {Input} input */
function story(input) {
  const { state, data } = input;
  const { origin, to, projects } = presentStep(input);
  if (state.overlay && !data.overlay) {
    return "CVXPY’s iterates are kept for the three standard runs: choose one to see them.";
  }
  if (state.k === data.last && data.last < state.iterations) {
    return `The run stops at step ${data.last}: beyond it, the numbers are not finite.`;
  }
  if (state.k === 0) {
    return projects
      ? "The start is outside $C$, so it is projected first."
      : "Drag the start, then press play.";
  }
  if (distance(origin, to) <= tiny(input)) {
    return projects
      ? "The projection undoes the whole gradient step: this is a fixed point, and $G = 0$."
      : "The gradient is zero: this is a fixed point, and $G = 0$.";
  }
  return projects
    ? "The gradient step leaves $C$, and the projection returns to the nearest point of it."
    : "The gradient step stays inside $C$, so the projection does not change it.";
}

/** @param {Input} input */
export function view(input) {
  const { state, data, scene, width } = input;
  const { k } = state;
  const [left, right] = split(width, [3, 2]);
  const [closeHeight, chartHeight] = narrow(width)
    ? [135, 170]
    : [Math.min(185, 0.44 * left), Math.min(250, 0.6 * left)];
  const window = closeView(input, (right - 2) / (closeHeight - 25));
  const gap = scene.f_star === null ? NaN : data.values[k] - scene.f_star;
  const rounded = (/** @type {number} */ value) => (Math.abs(value) < 1e-13 ? 0 : value);
  return [
    row(
      width,
      overview(input, left, window),
      column(
        window && closeUp(input, right, closeHeight, window),
        progress(input, right, Math.round(chartHeight)),
      ),
    ),
    readouts([
      { label: "$x_k$", value: coordinates(data.iterates[k], 4), color: "ink", id: "x" },
      scene.f_star === null
        ? { label: "$f(x_k)$", value: data.values[k], color: "blue", id: "value" }
        : { label: "$f(x_k) − f^*$", value: rounded(gap), color: "blue", id: "gap" },
      { label: "$‖G(x_k)‖$", value: rounded(data.mapping_norms[k]), color: "ink", id: "norm" },
      data.overlay && {
        label: "CVXPY differs by",
        value: number(Math.max(...data.overlay.map((x, i) => distance(x, data.iterates[i]))), 1),
        color: "purple",
        id: "difference",
      },
    ]),
    note(story(input)),
  ];
}
