/** pgdlib's quadratic objective and its plain iteration, for the site. */
import { add, dot, subtract, times } from "./vectors.js";

/** @typedef {import("./sets.js").Projection} Projection */
/** @typedef {{value: (x: number[]) => number, gradient: (x: number[]) => number[]}} Objective */
/** @typedef {{Q: number[][], c: number[], constant: number}} Coefficients */

/**
 * xᵀQx/2 + cᵀx + constant.
 * @param {Coefficients} coefficients As Python's `coefficients` gives them.
 * @returns {Objective}
 */
export function quadratic({ Q, c, constant }) {
  const apply = (/** @type {number[]} */ x) => Q.map((row) => dot(row, x));
  return {
    value: (x) => dot(x, apply(x)) / 2 + dot(c, x) + constant,
    gradient: (x) => add(apply(x), c),
  };
}

/** @type {(f: Objective, x: number[], step: number) => number[]} x − η∇f(x). */
export const gradientStep = (f, x, step) => subtract(x, times(f.gradient(x), step));

/** @type {(f: Objective, project: Projection, x: number[], step: number) => number[]} */
export const gradientMapping = (f, project, x, step) =>
  times(subtract(x, project(gradientStep(f, x, step))), 1 / step);

/**
 * The iterates x₀ = P(start), x₁, … of `count` steps.
 * @param {Objective} f
 * @param {Projection} project
 * @param {number[]} start
 * @param {number} step
 * @param {number} count
 */
export function iterate(f, project, start, step, count) {
  const iterates = [project(start)];
  for (let k = 0; k < count; k++) iterates.push(project(gradientStep(f, iterates[k], step)));
  return iterates;
}
