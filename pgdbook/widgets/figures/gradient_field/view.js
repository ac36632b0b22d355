import { coordinates, fixed, note, number, Plane, readouts, row, split } from "../../js/draw.js";
import { between, distance, norm, times } from "../../js/twin.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {step: number},
 *   {mappings: number[][], agreement: number[][], x: number[], target: number[],
 *    x_plus: number[], gradient: number[], mapping: number[]},
 *   {view: number[][], contours: number[][][][], outline: number[][], x_star: number[] | null,
 *    book: {centre: number[], L: number} | null, scale: number,
 *    points: number[][], gradients: number[][], outside: number[][], outside_gradients: number[][]}
 * >} Input
 */

/** @type {(input: Input) => number} The norm of a gradient whose arrow would cross the view. */
const huge = ({ scene }) => (scene.view[0][1] - scene.view[0][0]) / scene.scale;

/** @type {(input: Input) => boolean} */
const isStationary = (input) => norm(input.data.mapping) < 1e-7 * huge(input);

/** @type {(input: Input) => boolean[]} For each point of the field, whether G = ∇f there. */
const agreements = (input) =>
  input.data.mappings.map((G, i) => distance(G, input.scene.gradients[i]) < 1e-9 * huge(input));

/** @type {(input: Input, vectors: number[][]) => number[][]} Reversed, and scaled alike. */
const arrows = ({ scene }, vectors) => vectors.map((v) => times(v, -scene.scale));

/** @type {(input: Input, width: number, title: string, description: string) => Plane} */
function ground({ scene }, width, title, description) {
  const plane = new Plane({ width, view: scene.view, maxHeight: 430, title, description });
  if (!scene.book) plane.contours(scene.contours);
  plane.set(scene.outline, { label: undefined, fill: 0.1, width: 1.5, opacity: 0.85 });
  if (scene.book) plane.label([-0.75, 0.45], "$C$", { color: "blue", side: "sw" });
  return plane;
}

/** @type {(input: Input, width: number) => Plane} */
function gradientPanel(input, width) {
  const { data, scene } = input;
  const plane = ground(
    input,
    width,
    "the field $−∇f$",
    `Arrows of $−∇f$.${scene.book ? " They all point at (2, 1), which is outside $C$." : ""}`,
  );
  plane.field(scene.outside, arrows(input, scene.outside_gradients), {
    color: "grey",
    opacity: 0.3,
  });
  plane.field(scene.points, arrows(input, scene.gradients), {
    color: "orange",
    width: 1.5,
    id: "gradients",
  });
  plane.handle("x", data.x, { label: "$x$", side: "ne", size: 5, id: "x" });
  plane.arrow(data.x, data.target, { width: 2.2, id: "move" });
  const along = [1, 0.7, 0.4].map((share) => plane.pixel(between(data.x, data.target, share)));
  plane.labelAt(along, { label: "$−η∇f(x)$" }, 6);
  if (scene.book)
    plane.point(scene.book.centre, {
      color: "orange",
      shape: "ring",
      label: "$∇f = 0$",
      side: "n",
    });
  if (scene.x_star)
    plane.point(scene.x_star, { shape: "star", color: "blue", label: "$x^*$", side: "se" });
  return plane;
}

/** @type {(input: Input, width: number) => Plane} */
function mappingPanel(input, width) {
  const { data, scene } = input;
  const plane = ground(
    input,
    width,
    "the field $−G$ on $C$",
    "Arrows of $−G$. They turn along the boundary of $C$, and are zero at the minimiser.",
  );
  plane.region(data.agreement, {
    color: "orange",
    fill: 0.15,
    width: 0.75,
    dash: true,
    id: "agreement",
  });
  const same = agreements(input);
  for (const agrees of [true, false]) {
    const [points, mappings] = [scene.points, data.mappings].map((all) =>
      all.filter((_, i) => same[i] === agrees),
    );
    const color = agrees ? "orange" : "green";
    plane.field(points, arrows(input, mappings), {
      color,
      width: 1.5,
      id: agrees ? "same" : "changed",
    });
  }
  plane.handle("x", data.x, { label: "$x$", side: "ne", size: 5 });
  plane.line([data.x, data.target, data.x_plus], { color: "grey", width: 1.5, dash: "dot" });
  plane.arrow(data.x, data.x_plus, { width: 2.2, id: "step" });
  if (scene.x_star)
    plane.point(scene.x_star, { shape: "star", color: "blue", label: "$G = 0$", side: "se" });
  if (!isStationary(input)) plane.labelAt([plane.pixel(data.x_plus)], { label: "$−ηG(x)$" }, 12);
  const [[left, right], [bottom, top]] = scene.view;
  const key = (/** @type {number} */ line) => [
    right - (right - left) / 48,
    top - ((top - bottom) * (1 + 4 * line)) / 48,
  ];
  const somewhere = data.agreement.length > 0 || same.includes(true);
  if (somewhere) plane.label(key(0), "$G = ∇f$", { color: "orange", side: "sw" });
  if (same.includes(false))
    plane.label(key(somewhere ? 1 : 0), "$G ≠ ∇f$", { color: "green", side: "sw" });
  return plane;
}

/** @param {Input} input */
function story(input) {
  const { state, data, scene } = input;
  if (!scene.book) {
    return isStationary(input)
      ? "Here $G = 0$, so $x$ is a stationary point for every $η$. If $f$ is convex, $x$ is a minimiser."
      : "On the right, an arrow is orange if the gradient step stays in $C$, so that $G = ∇f$. It is green if the projection changes the step.";
  }
  if (isStationary(input)) {
    return "At $x^*$ the projection undoes the whole gradient step, so $G = 0$ for every $η$, although $∇f ≠ 0$.";
  }
  if (state.step * scene.book.L === 1) {
    return "At $η = 1/L$ every gradient step ends at (2, 1), whose projection is $x^*$. So every arrow of $−G$ points at $x^*$.";
  }
  return data.agreement.length
    ? "In the orange region the gradient step stays in $C$, so $G = ∇f$. Elsewhere the projection shortens the step."
    : "With this step size, every gradient step from $C$ leaves $C$, and the projection changes every arrow.";
}

/** @param {Input} input */
export function view(input) {
  const { data, width } = input;
  const [left, right] = split(width, [1, 1]);
  // Fixed decimals keep the readings steady, but would show a reader's small gradients as zero.
  const small = huge(input) < 10;
  const [downhill, mapped] = [data.gradient, data.mapping].map((v) =>
    small ? `(${v.map((entry) => number(-entry)).join(", ")})` : coordinates(times(v, -1)),
  );
  const size = small ? number(norm(data.mapping)) : fixed(norm(data.mapping), 3);
  return [
    row(width, gradientPanel(input, left), mappingPanel(input, right)),
    readouts([
      { label: "$−∇f(x)$", value: downhill, color: "orange", id: "gradient" },
      { label: "$−G(x)$", value: mapped, color: "green", id: "mapping" },
      { label: "$‖G(x)‖$", value: size, id: "norm" },
    ]),
    note(story(input)),
  ];
}
