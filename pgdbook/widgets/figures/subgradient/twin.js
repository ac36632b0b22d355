import {
  add,
  distance,
  dot,
  iterate,
  norm,
  parabolaAndLine,
  subtract,
  times,
} from "../../js/twin.js";

/**
 * @param {{K: number, start: number[]}} state
 * @param {{centre: number[], weights: number[], x_star: number[], f_star: number, horizons: number[]}} scene
 */
export function compute({ K, start }, { centre, weights, x_star, f_star, horizons }) {
  /** @type {import("../../js/twin.js").Objective} */
  const kinked = {
    value: (x) => dot(weights, subtract(x, centre).map(Math.abs)),
    gradient: (x) => weights.map((weight, i) => weight * Math.sign(x[i] - centre[i])),
  };
  const gap = (/** @type {number[]} */ x) => kinked.value(x) - f_star;
  const project = parabolaAndLine();
  const [R, B] = [distance(project(start), x_star), norm(weights)];

  /** @param {number} horizon */
  function run(horizon) {
    const step = R < 1e-12 ? 0 : R / (B * Math.sqrt(horizon));
    const iterates = iterate(kinked, project, start, step, horizon);
    const [gaps, counted] = [iterates.map(gap), iterates.slice(0, horizon)];
    const best = iterates[gaps.indexOf(Math.min(...gaps.slice(0, horizon)))];
    const answers = [iterates[horizon], best, times(counted.reduce(add), 1 / horizon)];
    const bound = (R * B) / Math.sqrt(horizon);
    return { iterates, gaps, answers, answer_gaps: answers.map(gap), step, bound };
  }

  const runs = horizons.map(run);
  return {
    ...run(K),
    sweep: runs.map((each) => each.answer_gaps),
    sweep_bounds: runs.map((each) => each.bound),
  };
}
