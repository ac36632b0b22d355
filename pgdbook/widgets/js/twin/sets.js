/** pgdlib's projections, for the site. Each function takes a set's parameters and returns P. */
import { add, distance, dot, subtract, times } from "./vectors.js";

/** @typedef {(y: number[]) => number[]} Projection */

/** @type {(lower: number | number[], upper: number | number[]) => Projection} */
export const box = (lower, upper) => (y) =>
  y.map((value, i) => {
    const [low, high] = [lower, upper].map((bound) => (Array.isArray(bound) ? bound[i] : bound));
    return Math.min(high, Math.max(low, value));
  });

/** @type {(a: number[], b: number) => Projection} The set a·x ≤ b. */
export const halfspace = (a, b) => (y) =>
  subtract(y, times(a, Math.max(0, dot(a, y) - b) / dot(a, a)));

/** @type {(radius?: number, centre?: number[]) => Projection} */
export const l2Ball =
  (radius = 1, centre) =>
  (y) => {
    const middle = centre ?? y.map(() => 0);
    const length = distance(y, middle);
    return length <= radius ? [...y] : add(middle, times(subtract(y, middle), radius / length));
  };

/**
 * The τ at which the entries of (y − τ)₊ sum to `total`.
 * @param {number[]} y
 * @param {number} total
 */
export function threshold(y, total) {
  let [sum, tau] = [0, -Infinity];
  for (const [i, value] of [...y].sort((a, b) => b - a).entries()) {
    sum += value;
    tau = Math.max(tau, (sum - total) / (i + 1));
  }
  return tau;
}

/** @type {(y: number[], tau: number) => number[]} */
export const softThreshold = (y, tau) =>
  y.map((value) => Math.sign(value) * Math.max(Math.abs(value) - tau, 0));

/** @type {(y: number[], tau: number) => number[]} */
const above = (y, tau) => y.map((value) => Math.max(value - tau, 0));

/** @type {(total?: number) => Projection} */
export const simplex =
  (total = 1) =>
  (y) =>
    above(y, threshold(y, total));

/** @type {(total?: number) => Projection} */
export const solidSimplex =
  (total = 1) =>
  (y) =>
    above(y, Math.max(0, threshold(y, total)));

/** @type {(radius?: number) => Projection} */
export const l1Ball =
  (radius = 1) =>
  (y) =>
    softThreshold(y, Math.max(0, threshold(y.map(Math.abs), radius)));

/**
 * The foot t of the normal from (a, b), a point under the parabola, to (t, t²). It is the root of
 * 2t³ + (1 − 2b)t − a on a's side, and Newton's method falls to it steadily from |a|.
 * @param {number} a
 * @param {number} b
 */
function parabolaFoot(a, b) {
  const size = Math.abs(a);
  let t = size;
  for (;;) {
    const next = t - (2 * t ** 3 + (1 - 2 * b) * t - size) / (6 * t * t + 1 - 2 * b);
    if (!(next < t)) return Math.sign(a) * t;
    t = next;
  }
}

/** @type {() => Projection} The set x₁² ≤ x₂, x₁ + x₂ ≤ 2, whose corners have x₁ = −2 and 1. */
export const parabolaAndLine =
  () =>
  ([a, b]) => {
    if (a * a <= b && a + b <= 2) return [a, b];
    const s = (a - b + 2) / 2;
    if (a + b > 2 && s >= -2 && s <= 1) return [s, 2 - s];
    const t = a * a > b ? parabolaFoot(a, b) : NaN;
    if (t >= -2 && t <= 1) return [t, t * t];
    // What is left lies in a corner's normal cone. All of that of (−2, 4) has s < −2.
    return s < -2 ? [-2, 4] : [1, 1];
  };
