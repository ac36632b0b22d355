/** The twin of _convex_shapes.py. */
import { box, l2Ball, parabolaAndLine } from "../../js/twin.js";

/** @type {Record<string, import("../../js/twin.js").Projection>} */
export const PROJECTIONS = {
  disc: l2Ball(1.5, [-0.5, 2]),
  square: box([-1.8, 0.7], [0.8, 3.3]),
  parabola: parabolaAndLine(),
};
