import { box, distance, iterate } from "../../js/twin.js";

/** @type {import("../../js/twin.js").Objective} */
const cosines = {
  value: (x) => Math.cos(x[0]) + Math.cos(x[1]),
  gradient: (x) => x.map((entry) => -Math.sin(entry)),
};

/**
 * @param {{start: number[]}} state
 * @param {{lower: number[], upper: number[], step: number, count: number, at_rest: number,
 *   same_end: number, ends: {x: number[]}[]}} scene
 */
export function compute({ start }, { lower, upper, step, count, at_rest, same_end, ends }) {
  const iterates = iterate(cosines, box(lower, upper), start, step, count);
  const rests = distance(iterates[count], iterates[count - 1]) <= at_rest;
  const end = ends.findIndex(({ x }) => distance(x, iterates[count]) <= same_end);
  return {
    iterates,
    values: iterates.map(cosines.value),
    rests,
    end: rests && end >= 0 ? end : null,
  };
}
