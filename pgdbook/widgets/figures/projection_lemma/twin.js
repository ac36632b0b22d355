import { dot, norm, subtract } from "../../js/twin.js";
import { PROJECTIONS } from "../_shared/convex_shapes.js";

/**
 * @param {{shape: string, y: number[], z: number[]}} state
 * @param {{scale: number}} scene
 */
export function compute(state, scene) {
  const [p, z] = [state.y, state.z].map(PROJECTIONS[state.shape]);
  const [out, back] = [subtract(state.y, p), subtract(z, p)];
  const [inner, cross] = [dot(out, back), out[0] * back[1] - out[1] * back[0]];
  const hasAngle = Math.min(norm(out), norm(back)) > 1e-6 * scene.scale;
  const degrees = hasAngle ? (Math.atan2(Math.abs(cross), inner) * 180) / Math.PI : null;
  return { projection: p, z, inner, degrees };
}
