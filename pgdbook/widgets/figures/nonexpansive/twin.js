import { distance, dot, l2Ball, subtract } from "../../js/twin.js";
import { PROJECTIONS } from "../_shared/convex_shapes.js";

/**
 * @param {{shape: string, x: number[], y: number[]}} state
 * @param {{radius: number, centres: number[][], midline: number}} scene
 */
export function compute({ shape, x, y }, { radius, centres, midline }) {
  /** @type {import("../../js/twin.js").Projection} */
  const ontoTwoDiscs = (point) => l2Ball(radius, centres[Number(point[0] > midline)])(point);
  const [p, q] = [x, y].map(PROJECTIONS[shape] ?? ontoTwoDiscs);
  const [before, after] = [distance(x, y), distance(p, q)];
  return {
    projections: [p, q],
    before,
    after,
    ratio: before ? after / before : null,
    squared: after ** 2,
    inner: dot(subtract(p, q), subtract(x, y)),
  };
}
