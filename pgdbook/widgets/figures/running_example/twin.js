import {
  gradientMapping,
  gradientStep,
  iterate,
  norm,
  parabolaAndLine,
  quadratic,
} from "../../js/twin.js";

/** @typedef {{start: number[], step: number, iterations: number}} Run */

/**
 * @param {Run & {overlay: boolean}} state
 * @param {{objective: import("../../js/twin.js").Coefficients, standard_runs: [Run, number[][]][]}} scene
 */
export function compute({ start, step, iterations, overlay }, scene) {
  const [f, project] = [quadratic(scene.objective), parabolaAndLine()];
  const iterates = iterate(f, project, start, step, iterations);
  const stored = scene.standard_runs.find(
    ([run]) => run.step === step && run.iterations === iterations && `${run.start}` === `${start}`,
  );
  return {
    iterates,
    targets: iterates.map((x) => gradientStep(f, x, step)),
    values: iterates.map(f.value),
    mapping_norms: iterates.map((x) => norm(gradientMapping(f, project, x, step))),
    overlay: overlay && stored ? stored[1] : null,
    last: iterations,
  };
}
