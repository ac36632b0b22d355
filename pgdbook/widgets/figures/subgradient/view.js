import { Chart, column, narrow, note, number, Plane, readouts, row, split } from "../../js/draw.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {K: number, start: number[]},
 *   {iterates: number[][], gaps: number[], answers: number[][], answer_gaps: number[],
 *    step: number, bound: number, sweep: number[][], sweep_bounds: number[]},
 *   {view: number[][], contours: number[][][][], outline: number[][], x_star: number[],
 *    horizons: number[], estimated_B: number | null}
 * >} Input
 */

const ANSWERS = /** @type {const} */ ([
  { name: "last", color: "orange", side: "e" },
  { name: "best", color: "green", side: "s" },
  { name: "average", color: "blue", side: "nw" },
]);
const BOUND = /** @type {const} */ ({ color: "purple", width: 1.5, dash: true, label: "$RB/√K$" });

/** @type {(input: Input, width: number, maxHeight: number) => Plane} */
function path({ data, scene }, width, maxHeight) {
  const plane = new Plane({
    width,
    maxHeight,
    view: scene.view,
    names: false,
    description: "The contours of $f$, the set $C$, and the path of the iterates towards $x^*$.",
  });
  plane.contours(scene.contours);
  plane.set(scene.outline, { label: undefined });
  plane.line(data.iterates, { width: 1.2, opacity: 0.6 });
  plane.dots(data.iterates, { size: 2, id: "iterates" });
  plane.handle("start", data.iterates[0], { label: "start $x_0$", side: "n" });
  plane.point(scene.x_star, { shape: "star", size: 12, label: "$x^*$", side: "se" });
  ANSWERS.forEach(({ name, color, side }, i) =>
    plane.point(data.answers[i], { color, side, label: name, id: `${name}-point` }),
  );
  plane.set(scene.outline, { fill: 0, width: 0 });
  return plane;
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function oneRun({ state: { K }, data }, width, height) {
  const top = 2 * (data.step ? data.bound : 1e-3); // Cutting off the first gaps shows the later ones.
  const chart = new Chart({
    width,
    height,
    x: { domain: [0, K], label: "$k$", whole: true },
    y: { domain: [0, top], label: "this run: the gap of $x_k$" },
    description: "The gap of each iterate. At a kink it falls at first, and then oscillates.",
  });
  chart.curve(null, data.gaps, { width: 1, dots: true, size: 2, id: "gaps" });
  if (data.step) chart.horizontal(data.bound, { ...BOUND, at: 0.8 });
  const [last, best] = data.answer_gaps;
  chart.point([data.gaps.indexOf(Math.min(...data.gaps.slice(0, K))), Math.max(best, 0)], {
    color: "green",
  });
  chart.point([K, Math.max(last, 0)], { color: "orange" });
  return chart;
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function everyHorizon({ state: { K }, data, scene: { horizons } }, width, height) {
  const top = 2.5 * (data.step ? data.sweep_bounds[0] : 1e-3);
  const chart = new Chart({
    width,
    height,
    x: {
      domain: [horizons[0], horizons[horizons.length - 1]],
      log: true,
      label: "number of steps $K$",
      ticks: [4, 8, 16, 32, 64].map((value) => [value, `${value}`]),
    },
    y: {
      domain: [top / 2000, top],
      log: true,
      zero: true,
      label: "one run for each $K$: the final gaps",
    },
    description: "The gaps of the last, best and averaged points against $K$, under the bound.",
  });
  chart.vertical(K, { color: "grey", width: 1, opacity: 0.6 });
  if (data.step) chart.curve(horizons, data.sweep_bounds, { ...BOUND, at: 0.8, id: "bound" });
  ANSWERS.forEach(({ name, color }, i) => {
    const gaps = data.sweep.map((three) => three[i]);
    const [at, side] = /** @type {const} */ ([
      [0.9, "n"],
      [0.35, "sw"],
      [0.3, "n"],
    ])[i];
    chart.curve(horizons, gaps, {
      color,
      width: 1.5,
      dots: true,
      size: 2,
      label: name,
      at,
      side,
      id: name,
    });
    chart.point([K, data.answer_gaps[i]], { color, size: name === "last" ? 6.5 : 4 });
  });
  return chart;
}

/** @param {Input} input */
function story({ data, scene }) {
  if (!data.step)
    return "The start is $x^*$ itself, so $R = 0$ and there is no step to take. The theorem needs $R > 0$.";
  const [last, best, average] = data.answer_gaps;
  const estimate = scene.estimated_B
    ? ` $B$ = ${number(scene.estimated_B)} is estimated in this view.`
    : "";
  if (Math.max(best, average) > data.bound * (1 + 1e-9))
    return `The bound fails here, so $f$ is not convex or $B$ is too small.${estimate}`;
  const verdict =
    last > data.bound
      ? "is above the bound"
      : last > average
        ? "is worse than the average"
        : "is no worse than the average";
  return `The bound covers the best and the average of the first $K$ points. It does not cover the last point $x_K$, which this time ${verdict}.${estimate}`;
}

/** @param {Input} input */
export function view(input) {
  const { data, width } = input;

  const [each] = split(width, [1, 1]);
  const [low, tall] = narrow(width) ? [170, 240] : [175, 255];
  const plane = path(input, each, narrow(width) ? 340 : 436);
  const charts = [oneRun(input, each, low), everyHorizon(input, each, tall)];
  return [
    row(width, plane, column(...charts)),
    readouts([
      ...ANSWERS.map(({ name, color }, i) => {
        const gap = data.answer_gaps[i];
        return {
          label: `gap: ${name}`,
          value: !data.step || gap < 1e-12 * data.bound ? 0 : gap,
          color,
          id: name,
        };
      }),
      data.step > 0 && { label: "$RB/√K$", value: data.bound, color: "purple", id: "bound" },
      { label: "step size $η$", value: data.step, id: "step" },
    ]),
    note(story(input)),
  ];
}
