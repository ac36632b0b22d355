import { note, number, Plane, readouts, row, split } from "../../js/draw.js";

/** @typedef {{outline: number[][], x_star: number[] | null, f_star: number | null}} Shape */
/**
 * @typedef {import("../../js/draw.js").Input<
 *   {scale: number, shape: string, euclidean: boolean},
 *   {iterates: number[][], value: number, kappa: number | null},
 *   Shape & {view: number[][], contours: number[][][][], shapes: Record<string, Shape> | null,
 *     objective: import("../../js/twin.js").Coefficients, centre: number[]}
 * >} Input
 */

const LEVELS = Array.from({ length: 12 }, (_, i) => (0.9 * (i + 0.5)) ** 2 / 2);
/** Smaller gaps are rounding error. */
const LEAST_GAP = 1e-12;

/** @type {(input: Input) => Shape} The book's chosen set, or the reader's own. */
const shapeOf = ({ state, scene }) => scene.shapes?.[state.shape] ?? scene;

/** @type {(view: number[][], s: number) => number[][]} A view of the same shape that holds its image. */
function stretchedView(view, s) {
  return view.map(([low, high], i) => {
    const [middle, half] = [((i ? s : 1) * (low + high)) / 2, (Math.max(1, s) * (high - low)) / 2];
    return [middle - half, middle + half];
  });
}

/** @type {(input: Input, width: number, rescaled: boolean) => Plane} */
function picture(input, width, rescaled) {
  const { state, data, scene } = input;
  const [s, name] = rescaled ? [state.scale, "u"] : [1, "x"];
  const stretch = (/** @type {number[]} */ x) => [x[0], s * x[1]];
  const plane = new Plane({
    width,
    maxHeight: 350,
    view: stretchedView(scene.view, s),
    names: !rescaled,
    title: rescaled ? "new variables $u = (x_1, s x_2)$" : "old variables $x$",
    description: `The contours, the set and the run, in the variables $${name}$.`,
  });
  if (scene.shapes) {
    const Q = scene.objective.Q.map((line, i) => line.map((q, j) => q / s ** (i + j)));
    plane.quadraticContours(stretch(scene.centre), Q, LEVELS);
  } else {
    plane.contours(scene.contours.map((rings) => rings.map((ring) => ring.map(stretch))));
  }
  const { outline, x_star } = shapeOf(input);
  plane.set(outline.map(stretch), { label: rescaled ? "$SC$" : "$C$" });
  const [path, color] = [data.iterates.map(stretch), state.euclidean ? "red" : "orange"];
  const style = /** @type {import("../../js/draw/panel.js").Style} */ ({ color });
  plane.line(path, { ...style, width: 1.5 });
  if (x_star)
    plane.point(stretch(x_star), { shape: "star", label: `$${name}^*$`, id: `${name}-star` });
  plane.dots(path, { ...style, size: 2.8, id: `${name}-iterates` });
  if (!rescaled) plane.handle("start", path[0], { label: "$x_0$", side: "s" });
  return plane;
}

/** @param {Input} input */
function story({ state, data, scene }) {
  if (data.iterates.length === 1)
    return "No step is possible from here. Drag the start to where $f$ is smooth.";
  if (state.scale === 1) return "With $s = 1$ nothing is rescaled, and the two pictures agree.";
  if (scene.shapes && state.shape === "box")
    return "The box is still a box. Clipping is its projection in both norms, so the choice of projection changes nothing.";
  if (state.euclidean)
    return "The gradient is scaled, but the projection is not. Now $x^*$ need not be a fixed point, and the run can stop elsewhere.";
  return scene.shapes
    ? "The ball has become an ellipse. Each step projects onto that ellipse, so $x^*$ is still the only fixed point."
    : "The set is stretched with the contours, and each step projects onto the stretched set.";
}

/** @param {Input} input */
export function view(input) {
  const { data, width } = input;
  const [each] = split(width, [1, 1]);
  const { f_star } = shapeOf(input);
  const gap = data.value - (f_star ?? 0);
  const solved = f_star !== null && Math.abs(gap) < LEAST_GAP;
  return [
    row(width, picture(input, each, false), picture(input, each, true)),
    readouts([
      data.kappa !== null && { label: "rescaled $κ$", value: number(data.kappa), id: "kappa" },
      {
        label: `${f_star === null ? "value" : "gap"} after ${data.iterates.length - 1} steps`,
        value: solved ? `under ${number(LEAST_GAP)}` : number(gap),
        id: "gap",
      },
    ]),
    note(story(input)),
  ];
}
