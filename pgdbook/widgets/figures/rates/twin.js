import { box, iterate, norm, quadratic } from "../../js/twin.js";

/**
 * @param {{kappa: number, step: number}} state
 * @param {{start: number[], iterations: number}} scene
 */
export function compute({ kappa, step }, { start, iterations }) {
  const mu = 1 / kappa;
  const Q = [
    [mu, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const bowl = quadratic({ Q, c: [0, 0, 1], constant: 0 });
  const iterates = iterate(bowl, box([-Infinity, -Infinity, 0], Infinity), start, step, iterations);
  const rho = Math.max(Math.abs(1 - step * mu), Math.abs(1 - step));
  const shortStep = {
    distance: iterates.map((_, k) => (1 - step * mu) ** (k / 2)),
    value: iterates.map((_, k) => (k ? (1 - step * mu) ** k / (2 * step) : Infinity)),
    smooth: iterates.map((_, k) => 1 / (2 * step * k)),
  };
  return {
    iterates,
    distances: iterates.map(norm),
    gaps: iterates.map(bowl.value),
    contraction: iterates.map((_, k) => rho ** k),
    short_step: step <= 1 ? shortStep : null,
    rho,
    best_step: 2 / (1 + mu),
    best_rho: (kappa - 1) / (kappa + 1),
  };
}
