import { fixed, note, number, Plane, readouts } from "../../js/draw.js";
import { add, distance, subtract, times } from "../../js/twin.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {shape: string, y: number[]},
 *   {projection: number[], z: number[], inner: number, degrees: number | null},
 *   {view: number[][], outlines: Record<string, number[][]>, outline: number[][],
 *    contours: number[][][][], own: boolean, scale: number}
 * >} Input
 */

/** @type {(from: number[], to: number[]) => number[]} */
const towards = (from, to) => times(subtract(to, from), 1 / distance(from, to));

/**
 * The side of p that faces away from the angle's sector.
 * @type {(y: number[], p: number[], z: number[]) => import("../../js/draw/labels.js").Side}
 */
function freeSide(y, p, z) {
  const [toY, toZ] = [y, z].map((point) => Math.atan2(point[1] - p[1], point[0] - p[0]));
  const middle = toY + Math.atan2(Math.sin(toZ - toY), Math.cos(toZ - toY)) / 2;
  const opposites = /** @type {const} */ (["w", "sw", "s", "se", "e", "ne", "n", "nw"]);
  return opposites[(Math.round((4 * middle) / Math.PI) + 8) % 8];
}

/** @type {(degrees: number | null) => boolean} A reader's projection may be a solver's. */
const isRight = (degrees) => degrees !== null && Math.abs(degrees - 90) < 1e-4;

/** @param {number} degrees Only a true right angle is written as 90°. */
function written(degrees) {
  if (isRight(degrees)) return "90°";
  return `${fixed(degrees, Math.max(1, Math.ceil(-Math.log10(Math.abs(degrees - 90)))))}°`;
}

/** @param {Input} input */
function story({ state, data, scene }) {
  if (distance(state.y, data.projection) <= 1e-6 * scene.scale) {
    return "Now $y$ is in $C$, so $P(y) = y$. There is no angle, and the inner product is 0.";
  }
  if (data.degrees === null) {
    return "Now $z = P(y)$. There is no angle, and the inner product is 0.";
  }
  if (data.degrees < 90 && !isRight(data.degrees)) {
    return "The angle is acute. So this $C$ is not convex, or its projection is not a nearest point.";
  }
  return isRight(data.degrees)
    ? "Exactly a right angle: $z$ and $P(y)$ are on the same straight edge of $C$, along the dashed line."
    : "The angle is obtuse. An acute one would need $z$ beyond the dashed line, and $C$ never crosses it.";
}

/** @param {Input} input */
export function view(input) {
  const { state, data, scene, width } = input;
  const { projection: p, z, degrees } = data;
  const { y } = state;
  const plane = new Plane({
    width,
    view: scene.view,
    maxHeight: 400,
    axes: false,
    description: "A convex set $C$, a point $y$, and the angle at $P(y)$ between $y$ and $z$.",
  });
  const outline = scene.own ? scene.outline : scene.outlines[state.shape];
  if (scene.contours.length) plane.contours(scene.contours);
  const outside = distance(y, p) > 1e-6 * scene.scale;
  plane.handle("y", y, { label: outside ? "$y$" : "$y = P(y)$", id: "y" });
  plane.handle("z", z, { color: "blue", label: "$z$", side: "w", id: "z" });
  plane.set(outline, { label: undefined });
  if (outside) {
    const out = towards(p, y);
    const [along, away] = [[-out[1], out[0]], out].map((v) => times(v, scene.scale));
    const ends = [-10, 10].map((t) => add(p, times(along, t)));
    const far = ends.map((end) => add(end, times(away, 10))).reverse();
    plane.point(p, { color: "green", label: "$P(y)$", side: freeSide(y, p, z), id: "projection" });
    if (degrees !== null) {
      const style = { color: /** @type {const} */ ("purple"), label: written(degrees) };
      if (isRight(degrees)) {
        const [a, b] = [out, towards(p, z)].map((side) => times(side, 18 / plane.unit));
        const square = [[0, 0], a, add(a, b), b].map((corner) => add(p, corner));
        plane.region(square, { color: "purple", fill: 0.25, width: 1, id: "right-angle" });
        plane.label(square[2], style.label, { color: "purple", side: "e" });
      } else plane.angle(y, p, z, { ...style, size: 26, side: "se", id: "angle" });
    }
    plane.region([...ends, ...far], { color: "red", fill: 0.06, width: 0 });
    plane.line(ends, { color: "grey", width: 1.3, dash: true, id: "supporting-line" });
    const short = (/** @type {number[]} */ to) =>
      subtract(to, times(towards(p, to), Math.min(8 / plane.unit, distance(p, to))));
    plane.arrow(p, short(y), { color: "green", width: 2.2, label: "$y − P(y)$" });
    if (degrees !== null) plane.arrow(p, short(z), { color: "blue", width: 2.2 });
    const spots = [2, -2, 1.3, -1.3].map((t) => add(add(p, times(along, t)), times(away, 0.9)));
    plane.labelAt(
      spots.map((spot) => plane.pixel(spot)),
      { color: "red", label: "acute if $z$ were here", side: "on" },
      0,
    );
  }
  plane.set(outline, { fill: 0, width: 0 });
  const inner = degrees === null || isRight(degrees) ? 0 : data.inner;
  return [
    plane,
    readouts([
      {
        label: "angle",
        value: degrees === null ? "none" : written(degrees),
        color: "purple",
        id: "angle",
      },
      { label: "$⟨y − P(y), z − P(y)⟩$", value: number(inner), id: "inner" },
    ]),
    note(story(input)),
  ];
}
