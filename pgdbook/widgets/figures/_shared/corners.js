/** The twin of _corners.py. */
import { distance, parabolaAndLine } from "../../js/twin.js";

/** @typedef {{corners: number[][], catch: number}} Corners */

/** @type {(point: number[], scene: Corners) => number[]} */
export function settle(point, scene) {
  const x = parabolaAndLine()(point);
  return scene.corners.find((corner) => distance(x, corner) < scene.catch) ?? x;
}
