/** What the two races draw alike. */
import { between } from "../../js/twin.js";

/** The levels at which the book's valley is drawn. */
export const VALLEY_LEVELS = Array.from({ length: 11 }, (_, i) => (i + 1) ** 2 / 16);

/**
 * A path, as far as the race has got.
 * @type {(input: {state: {k: number}, phase: number}, points: number[][]) => number[][]}
 */
export function soFar({ state: { k }, phase }, points) {
  if (k >= points.length) return points;
  const tip = phase < 1 ? between(points[Math.max(k - 1, 0)], points[k], phase) : points[k];
  return [...points.slice(0, k), tip];
}
