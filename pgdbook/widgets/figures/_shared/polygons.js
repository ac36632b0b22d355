/** Polygons, and the regions of the plane that a projection sends to their corners. */
import { distance, subtract, times } from "../../js/twin.js";

/** @type {(corners: number[][], radius: number) => number[][]} */
export const scaled = (corners, radius) => corners.map((corner) => times(corner, radius));

/** The corners of the unit ℓ1 ball, anticlockwise. */
export const DIAMOND = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/** Those of the box [−1, 1]². */
export const SQUARE = [
  [1, 1],
  [-1, 1],
  [-1, -1],
  [1, -1],
];

/** @type {(a: number[], b: number[]) => boolean} Whether only round-off parts two points. */
export const same = (a, b) => distance(a, b) < 1e-9;

/** @param {import("../../js/draw.js").Plane} plane Draws its axes, where a coordinate is zero. */
export function crosshairs(plane) {
  for (const ends of [plane.x.domain.map((x) => [x, 0]), plane.y.domain.map((y) => [0, y])]) {
    plane.line(ends, { color: "grey", width: 0.6, opacity: 0.5 });
  }
}

/** @type {(from: number[], to: number[]) => number[]} The outward normal of an edge. */
function outward(from, to) {
  const [dx, dy] = subtract(to, from);
  return [dy, -dx];
}

/**
 * Shades p + N(p) at each corner p, and more deeply at the one that is `nearest`.
 * @param {import("../../js/draw.js").Plane} plane
 * @param {number[][]} corners Anticlockwise. Two make a segment, whose cones are half-planes.
 * @param {number[]} nearest
 * @param {string} id The cones are marked `id-0`, `id-1`, …
 */
export function cornerRegions(plane, corners, nearest, id) {
  corners.forEach((corner, i) => {
    const [before, after] = [-1, 1].map(
      (by) => corners[(i + by + corners.length) % corners.length],
    );
    plane.cone(corner, outward(before, corner), outward(corner, after), {
      color: "purple",
      fill: same(corner, nearest) ? 0.26 : 0.11,
      width: 0,
      id: `${id}-${i}`,
    });
  });
}
