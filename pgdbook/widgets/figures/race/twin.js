import {
  between,
  distance,
  dot,
  gradientStep,
  iterate,
  parabolaAndLine,
  quadratic,
  subtract,
} from "../../js/twin.js";

/**
 * @param {{kappa: number, start: number[]}} state
 * @param {{centre: number[], x_star: number[], f_star: number, steps: number, near: number}} scene
 */
export function compute({ kappa, start }, { centre, x_star, f_star, steps, near }) {
  const [same, other] = [(1 + 1 / kappa) / 2, (1 - 1 / kappa) / 2];
  const Q = [
    [same, other],
    [other, same],
  ];
  const c = Q.map((line) => -dot(line, centre));
  const [f, project] = [quadratic({ Q, c, constant: -dot(c, centre) / 2 }), parabolaAndLine()];
  const x0 = project(start);

  /** @param {boolean} restart */
  function accelerated(restart) {
    const iterates = [x0];
    let [y, t] = [x0, 1];
    for (let k = 0; k < steps; k++) {
      const [x, next] = [iterates[k], project(gradientStep(f, y, 1))];
      const uphill = restart && dot(subtract(y, next), subtract(next, x)) > 0;
      const following = uphill ? 1 : (1 + Math.sqrt(1 + 4 * t * t)) / 2;
      [y, t] = [uphill ? next : between(next, x, (1 - t) / following), following];
      iterates.push(next);
    }
    return iterates;
  }

  /** @param {number[][]} iterates */
  function summary(iterates) {
    const distances = iterates.map((x) => distance(x, x_star));
    const first = distances.findIndex((value) => value <= near);
    const gaps = iterates.map((x) => f.value(x) - f_star);
    return { iterates, gaps, distances, arrival: first < 0 ? null : first };
  }

  let arrival = 0;
  for (let x = x0; distance(x, x_star) > near; arrival++) x = project(gradientStep(f, x, 1));
  const plain = { ...summary(iterate(f, project, x0, 1, steps)), arrival };
  const R = plain.distances[0];
  return {
    runs: {
      plain,
      accelerated: summary(accelerated(false)),
      restarted: summary(accelerated(true)),
    },
    Q,
    bound: plain.gaps.map((_, k) => (k ? (2 * R * R) / (k + 1) ** 2 : Infinity)),
  };
}
