import { gradientMapping, gradientStep, parabolaAndLine, quadratic } from "../../js/twin.js";
import { settle } from "../_shared/corners.js";

/** @param {number} step The outline of the part of C where G = ∇f, as Python derives it. */
function agreement(step) {
  const s = 1 - 2 * step;
  const root = Math.sqrt(1 / 4 + 2 - (2 * step) / s);
  const [low, high] = [-1 / 2 - root, Math.min(-1 / 2 + root, (1 - 4 * step) / s)];
  if (!(s > 0 && low < high)) return [];
  return Array.from({ length: 61 }, (_, i) => {
    const t = low + ((high - low) * i) / 60;
    return [t, Math.max(t * t, ((s * t + 4 * step) ** 2 - 2 * step) / s)];
  });
}

/**
 * @param {{step: number, x: number[]}} state
 * @param {{objective: import("../../js/twin.js").Coefficients, points: number[][]}
 *   & import("../_shared/corners.js").Corners} scene
 */
export function compute({ step, x: dragged }, scene) {
  const [f, project, x] = [quadratic(scene.objective), parabolaAndLine(), settle(dragged, scene)];
  const target = gradientStep(f, x, step);
  return {
    mappings: scene.points.map((point) => gradientMapping(f, project, point, step)),
    agreement: agreement(step),
    x,
    target,
    x_plus: project(target),
    gradient: f.gradient(x),
    mapping: gradientMapping(f, project, x, step),
  };
}
