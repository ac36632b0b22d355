import { column, coordinates, fixed, note, Plane, readouts, row, split } from "../../js/draw.js";
import { cornerRegions, crosshairs, DIAMOND, same, scaled, SQUARE } from "../_shared/polygons.js";

/**
 * @typedef {{answer: number[], tau: number | null, norm: number}} Side A reader's set has no tau.
 * @typedef {import("../../js/draw.js").Input<
 *   {radius: number, weight: number, y: number[]},
 *   {constraint: Side, penalty: Side, track: number[][]},
 *   {view: number[][], contours: number[][][][], outline: number[][]}
 * >} Input
 */

/** Half the gap between the weight's stops: as near as the slider is sure to get. */
const NEAR = 0.025 + 1e-9;

const SIDES = /** @type {const} */ ({
  constraint: { name: "$P(y)$", color: "green", other: "penalty" },
  penalty: { name: "$S_λ(y)$", color: "orange", other: "constraint" },
});

/**
 * What the two pictures share: y, the track of its thresholded copies, and both answers.
 * @type {(input: Input, plane: Plane, side: "constraint" | "penalty") => void}
 */
function answers({ state, data }, plane, side) {
  const { name, color, other } = SIDES[side];
  const { answer } = data[side];
  crosshairs(plane);
  plane.line(data.track, { width: 1.8, dash: "dot", id: `${side}-track` });
  plane.arrow(state.y, answer, { color, width: 2.4, size: 13 });
  const still = same(state.y, answer);
  plane.handle("y", state.y, { label: still ? `$y$ = ${name}` : "$y$" });
  plane.point(data[other].answer, { color: SIDES[other].color, shape: "ring", size: 6.5 });
  plane.point(answer, { color, size: 5, label: still ? undefined : name, side: "se", id: side });
}

/** @type {(input: Input, width: number) => Plane} */
function constraint(input, width) {
  const own = input.data.constraint.tau === null;
  const plane = new Plane({
    width,
    maxHeight: 400,
    view: input.scene.view,
    title: `${own ? "the set $C$" : "ball $‖x‖_1 ≤ r$"} gives $P(y)$ = ${coordinates(input.data.constraint.answer)}`,
    description: `${own ? "The set" : "An $ℓ_1$ ball"}, and the projection of $y$ onto it.`,
  });
  if (input.scene.contours.length) plane.contours(input.scene.contours);
  if (own) {
    plane.set(input.scene.outline);
  } else {
    const corners = scaled(DIAMOND, input.state.radius);
    cornerRegions(plane, corners, input.data.constraint.answer, "cone");
    plane.region(corners, { color: "blue", fill: 0.2 });
  }
  answers(input, plane, "constraint");
  return plane;
}

/** @type {(input: Input, width: number) => Plane} */
function penalty(input, width) {
  const { weight } = input.state;
  const { answer, norm } = input.data.penalty;
  const plane = new Plane({
    width,
    maxHeight: 400,
    view: input.scene.view,
    title: `penalty $λ‖x‖_1$ gives $S_λ(y)$ = ${coordinates(answer)}`,
    description: "Soft thresholding of $y$. Two strips go to the axes, and their overlap to 0.",
  });
  if (input.scene.contours.length) plane.contours(input.scene.contours);
  const far = 3 * Math.max(...input.scene.view.flat().map(Math.abs));
  for (const i of [0, 1]) {
    const strip = SQUARE.map((corner) => corner.map((sign, j) => sign * (i === j ? weight : far)));
    const fill = Math.abs(answer[i]) < 1e-9 ? 0.22 : 0.11;
    plane.region(strip, { color: "purple", fill, width: 0, id: `strip-${i}` });
  }
  plane.region(scaled(SQUARE, weight), { color: "purple", fill: 0.08, width: 1, id: "square" });
  plane.region(scaled(DIAMOND, norm), {
    color: "blue",
    fill: 0,
    width: 1,
    dash: true,
    id: "matching",
  });
  answers(input, plane, "penalty");
  return plane;
}

/** @type {(input: Input, side: "constraint" | "penalty") => ReturnType<typeof readouts>} */
function numbers({ data }, side) {
  const { tau, norm } = data[side];
  const { color } = SIDES[side];
  if (tau === null)
    return readouts([{ label: "$ℓ_1$ norm", value: norm, color, id: `${side}-norm` }]);
  const [threshold, size] =
    side === "constraint"
      ? ["threshold, computed", "$ℓ_1$ norm, at most $r$"]
      : ["threshold, fixed by $λ$", "$ℓ_1$ norm, not fixed"];
  return readouts([
    { label: threshold, value: fixed(tau, 3), color, id: `${side}-tau` },
    { label: size, value: fixed(norm, 2), color, id: `${side}-norm` },
  ]);
}

/** @param {Input} input */
function story({ state, data }) {
  if (data.constraint.tau === null) {
    return "Soft thresholding moves $y$ along the dotted line. Does the projection lie on that line?";
  }
  if (same(data.constraint.answer, data.penalty.answer)) {
    return "They agree at this $y$, because the two thresholds are equal. Now move $y$ outwards.";
  }
  if (Math.abs(state.weight - data.constraint.tau) <= NEAR) {
    return `They nearly agree, and would do so exactly at $λ$ = ${fixed(data.constraint.tau, 3)}.`;
  }
  if (data.penalty.norm < 1e-9) {
    return "Soft thresholding sends the whole square to 0. The projection is 0 only when $y$ is.";
  }
  if (data.constraint.tau < 1e-9) {
    return "Inside the ball the projection does not move $y$. Soft thresholding still shrinks it.";
  }
  return "Both answers lie on the dotted path of $S_τ(y)$. Projecting onto the dashed ball gives $S_λ(y)$ too. Points in the purple regions go to an axis.";
}

/** @param {Input} input */
export function view(input) {
  const [left, right] = split(input.width, [1, 1]);
  return [
    row(
      input.width,
      column(constraint(input, left), numbers(input, "constraint")),
      column(penalty(input, right), numbers(input, "penalty")),
    ),
    note(story(input)),
  ];
}
