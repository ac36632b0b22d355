import { Chart, narrow, note, Plane, readouts, row, split } from "../../js/draw.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {step: number, sigma: number, start: number[]},
 *   {path: number[][], cloud: number[][], mean_squares: number[] | null, spread: number | null,
 *    radius: number | null, bound: number[] | null},
 *   {view: number[][], contours: number[][][][], outline: number[][], x_star: number[] | null,
 *    iterations: number}
 * >} Input
 */

const BOUND = /** @type {const} */ ({ color: "purple", width: 1.8, dash: true });

/** @type {(input: Input, width: number) => Plane} */
function cloud({ data, scene }, width) {
  const plane = new Plane({
    width,
    maxHeight: 360,
    view: scene.view,
    description: "One run wanders from the start. The late iterates of all the runs form a cloud.",
  });
  plane.contours(scene.contours);
  plane.set(scene.outline);
  plane.line(data.path, { width: 1, opacity: 0.3, id: "path" });
  plane.dots(data.cloud, { color: "orange", size: 2.4, opacity: 0.85, id: "cloud" });
  plane.handle("start", data.path[0], { label: "start $x_0$", side: "n" });
  if (!scene.x_star) return plane;
  plane.point(scene.x_star, { shape: "star", label: "$x^*$", side: "e" });
  if (data.radius)
    plane.circle(scene.x_star, data.radius, { ...BOUND, label: "noise ball", at: 0.2, id: "ball" });
  return plane;
}

/** @type {(input: Input, squares: number[], width: number, height: number) => Chart} */
function distances({ data, scene }, squares, width, height) {
  // The axis depends on the view alone, so that the curves move and the ticks stay.
  const top = 10 ** Math.round(2 * Math.log10(scene.view[0][1] - scene.view[0][0]));
  const chart = new Chart({
    width,
    height,
    x: { domain: [0, scene.iterations], label: "$k$", whole: true },
    y: { domain: [top / 1e4, top], log: true, zero: true, label: "mean of $‖x_k − x^*‖^2$" },
    description: "The mean squared distance to $x^*$ against $k$, with its bound if there is one.",
  });
  if (data.bound)
    chart.curve(null, data.bound, { ...BOUND, label: "bound", side: "n", id: "bound" });
  chart.curve(null, squares, { color: "orange", label: "20 runs", side: "s", id: "squares" });
  return chart;
}

/** @param {Input} input */
function story({ state, data }) {
  if (data.cloud.some((x) => !Number.isFinite(x[0])))
    return "Some runs reached numbers that are too large, or a point where the gradient is not defined.";
  if (!data.mean_squares) return "No minimiser was found, so there is no distance to measure.";
  if (!data.bound || data.radius === null)
    return "No bound is drawn. It needs an objective with known constants $μ > 0$ and $L$, and $η ≤ 1/L$.";
  if (!state.sigma) return "With no noise, all the runs are the same, and they converge linearly.";
  const halfway = data.bound[data.bound.length >> 1];
  return halfway > 2 * data.radius ** 2
    ? "The ball is small, but the runs approach it slowly. At $k = 100$, the first term of the bound is still the larger."
    : "The runs have reached the ball, and more steps will not help. The bound is on a mean, so single iterates can lie outside the ball.";
}

/** @param {Input} input */
export function view(input) {
  const { data, width } = input;
  const [left, right] = split(width, [6, 5]);
  const squares = data.mean_squares;
  return [
    squares
      ? row(width, cloud(input, left), distances(input, squares, right, narrow(width) ? 220 : 320))
      : cloud(input, width),
    readouts([
      data.spread !== null && {
        label: "root mean square distance of the dots",
        value: data.spread < 1e-12 ? 0 : data.spread,
        color: "orange",
        id: "spread",
      },
      data.radius !== null && {
        label: "radius $σ√(η/μ)$",
        value: data.radius,
        color: "purple",
        id: "radius",
      },
    ]),
    note(story(input)),
  ];
}
