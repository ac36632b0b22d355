import { add, box, distance, quadratic, subtract, times } from "../../js/twin.js";

const MODULUS = 2 ** 31 - 1;

/** @type {(values: number[]) => number} */
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/**
 * @param {{step: number, sigma: number, start: number[]}} state
 * @param {{objective: import("../../js/twin.js").Coefficients, mu: number, x_star: number[],
 *   runs: number, iterations: number, late: number[]}} scene
 */
export function compute({ step, sigma, start }, { objective, mu, x_star, runs, iterations, late }) {
  const [f, project] = [quadratic(objective), box(-1, 1)];
  let seed = 12345;
  const paths = Array.from({ length: runs }, () => {
    const path = [project(start)];
    for (let k = 0; k < iterations; k++) {
      seed = (seed * 48271) % MODULUS;
      const angle = 2 * Math.PI * (seed / MODULUS);
      const g = add(f.gradient(path[k]), times([Math.cos(angle), Math.sin(angle)], sigma));
      path.push(project(subtract(path[k], times(g, step))));
    }
    return path;
  });
  const squares = paths[0].map((_, k) => mean(paths.map((path) => distance(path[k], x_star) ** 2)));
  const level = (step * sigma ** 2) / mu;
  return {
    path: paths[0],
    cloud: paths.flatMap((path) => late.map((k) => path[k])),
    mean_squares: squares,
    spread: Math.sqrt(mean(late.map((k) => squares[k]))),
    radius: Math.sqrt(level),
    bound: squares.map((_, k) => (1 - step * mu) ** (2 * k) * squares[0] + level),
  };
}
