import { fixed, narrow, note, Plane, readouts, row, split } from "../../js/draw.js";
import { add, times } from "../../js/twin.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {step: number, angle: number, x: number[]},
 *   {x: number[], g: number[], corner: number[], steps: {point: number[], region: number[][]}[]},
 *   {view: number[][], corners: number[][]}
 * >} Input
 */

const METHODS = [
  { id: "projected", name: "projected", size: "$η$", near: "a disc" },
  { id: "frank-wolfe", name: "Frank–Wolfe", size: "$γ = η$", near: "a small copy of the triangle" },
  {
    id: "entropic",
    name: "mirror descent",
    size: "$3η$",
    near: "a region of small relative entropy",
  },
];
const SIDES = /** @type {const} */ (["s", "s", "w"]);
const COMPASS = [0.91, 0.74]; // Where the direction of −g is drawn, clear of the triangle.

/** @type {(z: number[]) => string} */
const entries = (z) => `(${z.map((value) => fixed(value, 3)).join(", ")})`;

/** @type {(input: Input, method: number, width: number) => Plane} */
function triangle({ state, data, scene: { view, corners }, width: whole }, method, width) {
  const { id, name, size, near } = METHODS[method];
  const plane = new Plane({
    width,
    view,
    maxHeight: narrow(whole) ? 250 : 350,
    axes: false,
    title: `${name}, ${size}`,
    description: `The ${name} step goes to the point of ${near} where the linear model is least.`,
  });
  const place = (/** @type {number[]} */ z) => corners.map((c, i) => times(c, z[i])).reduce(add);
  const [x, next] = [place(data.x), place(data.steps[method].point)];
  const radians = (state.angle * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];

  plane.region(corners, { color: "blue", fill: 0.07 });
  plane.region(data.steps[method].region, { color: "green", fill: 0.22, id: `${id}-region` });
  const level = [-0.3, 0.3].map((t) => add(next, times([-sin, cos], t)));
  plane.line(level, { color: "purple", width: 1.3, dash: true });
  if (id === "frank-wolfe")
    plane.line([next, place(data.corner)], { color: "green", width: 1.5, dash: "dot" });
  plane.line([x, next], { color: "green" });
  plane.point(next, { color: "green", label: "$x^+$", id });
  plane.handle("x", x, { label: "$x$", side: "sw", size: 5 });
  const [tail, tip] = [-0.1, 0.1].map((t) => add(COMPASS, times([cos, sin], t)));
  plane.arrow(tail, tip, { color: "orange", label: "$−g$", side: "nw" });
  corners.forEach((c, i) => plane.label(c, `$e_${i + 1}$`, { color: "blue", side: SIDES[i] }));
  return plane;
}

/** @param {Input} input */
export function view(input) {
  const { data, width } = input;
  const [each] = split(width, [1, 1, 1]);
  return [
    row(width, ...METHODS.map((_, i) => triangle(input, i, each))),
    readouts([
      { label: "$x$", value: entries(data.x), id: "x" },
      ...METHODS.map(({ id, name }, i) => ({
        label: name,
        value: entries(data.steps[i].point),
        id,
      })),
    ]),
    note(
      Math.min(...data.steps[0].point) < 1e-12
        ? "The projected step has set an entry to zero. Mirror descent multiplies each entry by a positive factor, so it stays inside."
        : "Each $x^+$ is the point of its green region that lies farthest in the direction of $−g$.",
    ),
  ];
}
