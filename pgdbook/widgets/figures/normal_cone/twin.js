import { distance, dot, norm, quadratic, times } from "../../js/twin.js";
import { settle } from "../_shared/corners.js";

/** @param {number[]} x The unit outward normals of the active constraints, anticlockwise. */
function normalsAt([u, v]) {
  const constraints = [
    { slack: u * u - v, normal: [2 * u, -1] },
    { slack: u + v - 2, normal: [1, 1] },
  ];
  const active = constraints
    .filter(({ slack }) => slack > -1e-9)
    .map(({ normal }) => times(normal, 1 / norm(normal)));
  return u > 0 ? active : active.reverse();
}

/** @type {(a: number[], b: number[]) => number} */
const cross = (a, b) => a[0] * b[1] - a[1] * b[0];

/** @type {(v: number[], normals: number[][]) => number[]} */
function nearestInCone(v, normals) {
  if (normals.length === 2 && cross(normals[0], v) >= 0 && cross(v, normals[1]) >= 0) return v;
  const [edge = [0, 0]] = [...normals].sort((a, b) => dot(b, v) - dot(a, v));
  return times(edge, Math.max(dot(edge, v), 0));
}

/**
 * @param {{x: number[]}} state
 * @param {{objective: import("../../js/twin.js").Coefficients} & import("../_shared/corners.js").Corners} scene
 */
export function compute(state, scene) {
  const [f, x] = [quadratic(scene.objective), settle(state.x, scene)];
  const [downhill, normals] = [times(f.gradient(x), -1), normalsAt(x)];
  const normal_part = nearestInCone(downhill, normals);
  const length = distance(downhill, normal_part);
  return {
    x,
    value: f.value(x),
    downhill,
    shape: ["origin", "ray", "wedge"][normals.length],
    normals,
    normal_part,
    distance: length,
    resisted: normal_part,
    gap: length,
  };
}
