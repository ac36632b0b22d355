import { box, l2Ball, norm, quadratic } from "../../js/twin.js";

/** @type {(y: number[], weights: number[]) => number[]} Onto the unit ball, in the scaled norm. */
function scaledBall(y, weights) {
  if (norm(y) <= 1) return y;
  const point = (/** @type {number} */ multiplier) =>
    y.map((value, i) => (weights[i] * value) / (weights[i] + multiplier));
  let [low, high] = [Math.min(...weights), Math.max(...weights)].map((w) => w * (norm(y) - 1));
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    [low, high] = norm(point(middle)) > 1 ? [middle, high] : [low, middle];
  }
  return point(high);
}

/**
 * @param {{scale: number, shape: string, euclidean: boolean, start: number[]}} state
 * @param {{objective: import("../../js/twin.js").Coefficients, steps: number}} scene
 */
export function compute({ scale, shape, euclidean, start }, { objective, steps }) {
  const [f, weights] = [quadratic(objective), [1, scale ** 2]];
  const project = shape === "box" ? box(-1, 1) : l2Ball();
  const [[a, b], [, c]] = objective.Q;
  const mean = (a + c / weights[1]) / 2;
  const spread = Math.hypot(a - mean, b / scale);
  const L = mean + spread;
  const iterates = [project(start)];
  for (let k = 0; k < steps; k++) {
    const gradient = f.gradient(iterates[k]);
    const y = iterates[k].map((value, i) => value - gradient[i] / (L * weights[i]));
    iterates.push(euclidean || shape === "box" ? project(y) : scaledBall(y, weights));
  }
  return { iterates, value: f.value(iterates[steps]), kappa: L / (mean - spread) };
}
