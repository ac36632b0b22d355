import {
  distance,
  dot,
  gradientStep,
  parabolaAndLine,
  quadratic,
  subtract,
} from "../../js/twin.js";

/**
 * @param {{initial: number, shrink: number, x: number[]}} state
 * @param {{objective: import("../../js/twin.js").Coefficients, arc_steps: number[]}} scene
 */
export function compute(state, scene) {
  const [f, project] = [quadratic(scene.objective), parabolaAndLine()];
  const x = project(state.x);

  /** @param {number} step */
  function attempt(step) {
    const target = gradientStep(f, x, step);
    const point = project(target);
    const slope = dot(f.gradient(x), subtract(point, x));
    const model = f.value(x) + slope + distance(point, x) ** 2 / (2 * step);
    return { step, target, point, value: f.value(point), model };
  }

  const trials = [];
  for (let j = 0; ; j++) {
    const trial = attempt(state.initial * state.shrink ** j);
    trials.push(trial);
    // A tie within rounding passes.
    if (trial.value <= trial.model + 4e-13 * Math.abs(f.value(x))) break;
  }
  return { x, trials, arc: scene.arc_steps.map(attempt), last: trials.length - 1 };
}
