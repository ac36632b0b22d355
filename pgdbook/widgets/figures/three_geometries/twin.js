import { add, between, distance, dot, norm, simplex, subtract, times } from "../../js/twin.js";

const UNITS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** @type {(weights: number[], rows: number[][]) => number[]} */
const combine = (weights, rows) => rows.map((row, i) => times(row, weights[i])).reduce(add);

/** @type {(z: number[], x: number[]) => number} */
const relativeEntropy = (z, x) =>
  z.reduce((sum, value, i) => sum + value * Math.log(Math.max(value, 1e-300) / x[i]), 0);

/**
 * @param {{step: number, angle: number, x: number[]}} state
 * @param {{corners: number[][], lift: number[][], least: number, tie: number, rays: number,
 *   halvings: number}} scene
 */
export function compute({ step, angle, x: at }, { corners, lift, least, tie, rays, halvings }) {
  const asked = add(UNITS[0], combine(at, lift));
  const x = simplex(1 - 3 * least)(asked.map((v) => v - least)).map((v) => v + least);
  const towards = (/** @type {number} */ t) => combine([Math.cos(t), Math.sin(t)], lift);
  const g = times(towards((angle * Math.PI) / 180), -Math.SQRT1_2);

  const projected = simplex()(subtract(x, times(g, step)));
  const corner = UNITS[g.findIndex((entry) => entry <= Math.min(...g) + tie)];
  const factors = g.map((entry) => Math.exp(-3 * step * entry));
  const entropic = x.map((value, i) => (value * factors[i]) / dot(x, factors));

  const moves = corners
    .map((c) => subtract(c, combine(x, corners)))
    .map(([across, up]) => Math.atan2(up, across))
    .concat(Array.from({ length: rays }, (_, i) => Math.PI * ((2 * i + 1) / rays - 1)))
    .sort((a, b) => a - b)
    .map(towards)
    .map((move) => times(move, 1 / Math.max(...move.map((value, i) => -value / x[i]))));
  const [radius, level] = [distance(projected, x), relativeEntropy(entropic, x)];
  const ball = moves.map((move) => add(x, times(move, Math.min(1, radius / norm(move)))));
  const oval = moves.map((move) => {
    let share = 0;
    for (let i = 0, half = 0.5; i < halvings; i++, half /= 2)
      if (relativeEntropy(add(x, times(move, share + half)), x) <= level) share += half;
    return add(x, times(move, share));
  });
  const copy = UNITS.map((unit) => between(x, unit, step));

  /** @type {(point: number[], region: number[][]) => object} */
  const drawn = (point, region) => ({ point, region: region.map((z) => combine(z, corners)) });
  const steps = [
    drawn(projected, ball),
    drawn(between(x, corner, step), copy),
    drawn(entropic, oval),
  ];
  return { x, g, corner, steps };
}
