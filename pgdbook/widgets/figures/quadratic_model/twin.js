import {
  add,
  distance,
  dot,
  gradientStep,
  norm,
  parabolaAndLine,
  quadratic,
  subtract,
  times,
} from "../../js/twin.js";

/**
 * @param {{step: number, x: number[]}} state
 * @param {{objective: import("../../js/twin.js").Coefficients, distances: number[], scale: number}} scene
 */
export function compute(state, scene) {
  const [f, project] = [quadratic(scene.objective), parabolaAndLine()];
  const x = project(state.x);
  const gradient = f.gradient(x);
  const centre = gradientStep(f, x, state.step);
  const x_plus = project(centre);
  const model = (/** @type {number[]} */ z) =>
    f.value(x) + dot(gradient, subtract(z, x)) + distance(z, x) ** 2 / (2 * state.step);
  const move = distance(x_plus, x);
  const direction =
    move > 1e-5 * scene.scale
      ? times(subtract(x_plus, x), 1 / move)
      : times(gradient, -1 / norm(gradient));
  const line = scene.distances.map((t) => add(x, times(direction, t)));
  return {
    x,
    centre,
    x_plus,
    direction,
    move,
    value: f.value(x),
    value_plus: f.value(x_plus),
    model_plus: model(x_plus),
    values: line.map(f.value),
    models: line.map(model),
  };
}
