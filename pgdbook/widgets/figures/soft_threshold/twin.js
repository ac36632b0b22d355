import { l1Ball, softThreshold, threshold } from "../../js/twin.js";

/** @type {(answer: number[], tau: number) => object} */
const side = (answer, tau) => ({ answer, tau, norm: Math.abs(answer[0]) + Math.abs(answer[1]) });

/** @param {{radius: number, weight: number, y: number[]}} state */
export function compute({ radius, weight, y }) {
  const sizes = y.map(Math.abs).sort((a, b) => a - b);
  const constraint = side(l1Ball(radius)(y), Math.max(threshold(sizes, radius), 0));
  const penalty = side(softThreshold(y, weight), weight);
  return {
    constraint,
    penalty,
    wall: constraint,
    price: penalty,
    track: [0, ...sizes].map((tau) => softThreshold(y, tau)),
  };
}
