import {
  add,
  box,
  distance,
  dot,
  gradientStep,
  iterate,
  quadratic,
  subtract,
  times,
} from "../../js/twin.js";

/**
 * @param {{memory: number, start: number[]}} state
 * @param {{objective: import("../../js/twin.js").Coefficients, bounds: number[][], L: number,
 *   c: number, tolerance: number, limit: number, steps: number}} scene
 */
export function compute({ memory, start }, { objective, bounds, L, c, tolerance, limit, steps }) {
  const [f, project, unit] = [quadratic(objective), box(bounds[0], bounds[1]), 1 / L];
  const move = (/** @type {number[]} */ x) => distance(project(gradientStep(f, x, unit)), x);
  let [x, step] = [project(start), unit / 2];
  const [iterates, values, levels] = [[x], [f.value(x)], [f.value(x)]];
  const [enough, halvings] = [tolerance * move(x), /** @type {number[]} */ ([])];
  for (let k = 0; k < steps && move(x) > enough; k++) {
    const [gradient, d] = [f.gradient(x), subtract(project(gradientStep(f, x, step)), x)];
    let [t, count] = [1, 0];
    while (f.value(add(x, times(d, t))) > levels[k] + c * t * dot(gradient, d)) {
      [t, count] = [t / 2, count + 1];
    }
    const dx = times(d, t);
    x = add(x, dx);
    const inner = dot(dx, subtract(f.gradient(x), gradient));
    const long = inner > 0 ? dot(dx, dx) / inner : Infinity;
    step = Math.min(Math.max(long, unit / limit), unit * limit);
    iterates.push(x);
    values.push(f.value(x));
    levels.push(Math.max(...values.slice(-memory)));
    halvings.push(count);
  }
  const plain = iterate(f, project, start, unit, steps);
  return {
    iterates,
    values,
    levels,
    halvings,
    finished: move(x) <= enough,
    plain,
    plain_values: plain.map(f.value),
    last: halvings.length,
  };
}
