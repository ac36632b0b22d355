/** All that a twin needs. Views may borrow the vector arithmetic, to lay out what they draw. */
export { gradientMapping, gradientStep, iterate, quadratic } from "./twin/methods.js";
export {
  box,
  halfspace,
  l1Ball,
  l2Ball,
  parabolaAndLine,
  simplex,
  softThreshold,
  solidSimplex,
  threshold,
} from "./twin/sets.js";
export { add, between, distance, dot, norm, subtract, times } from "./twin/vectors.js";

/** @typedef {import("./twin/methods.js").Coefficients} Coefficients */
/** @typedef {import("./twin/methods.js").Objective} Objective */
/** @typedef {import("./twin/sets.js").Projection} Projection */
