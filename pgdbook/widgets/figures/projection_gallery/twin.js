import { box, l1Ball, l2Ball, simplex, solidSimplex } from "../../js/twin.js";

/**
 * @param {{large: string, radius: number, y: number[]}} state
 * @param {{ring: number[][]}} scene
 */
export function compute({ large, radius, y }, { ring }) {
  /** @type {Record<string, import("../../js/twin.js").Projection>} */
  const sets = {
    box: box(-radius, radius),
    l2: l2Ball(radius),
    l1: l1Ball(radius),
    simplex: simplex(radius),
    solid: solidSimplex(radius),
  };
  return {
    nearest: Object.fromEntries(Object.entries(sets).map(([name, project]) => [name, project(y)])),
    feet: ring.map((point) => sets[large](point)),
  };
}
