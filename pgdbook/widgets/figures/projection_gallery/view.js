import { column, coordinates, narrow, note, Plane, readouts, row } from "../../js/draw.js";
import { cornerRegions, crosshairs, DIAMOND, same, scaled, SQUARE } from "../_shared/polygons.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {large: string, radius: number, y: number[]},
 *   {nearest: Record<string, number[]>, feet: number[][]},
 *   {view: number[][], names: Record<string, string>, ring: number[][],
 *    contours: number[][][][], outline: number[][]}
 * >} Input
 */

const SEGMENT = DIAMOND.slice(0, 2);

/** @type {Record<string, number[][]>} Each set's corners at radius 1, anticlockwise. */
const CORNERS = { box: SQUARE, l2: [], l1: DIAMOND, simplex: SEGMENT, solid: [...SEGMENT, [0, 0]] };

/** @type {Record<string, string>} */
const RULES = {
  box: "$|x_i| ≤ r$",
  l2: "$‖x‖_2 ≤ r$",
  l1: "$‖x‖_1 ≤ r$",
  simplex: "$x ≥ 0$, $x_1 + x_2 = r$",
  solid: "$x ≥ 0$, $x_1 + x_2 ≤ r$",
};

/** @type {(input: Input, name: string, width: number) => Plane} */
function exhibit({ state, data, scene }, name, width) {
  const { radius, y } = state;
  const own = name === "own";
  const [large, nearest] = [own || name === state.large, data.nearest[name]];
  const corners = own ? [] : scaled(CORNERS[name], radius);
  const plane = new Plane({
    width,
    view: scene.view,
    axes: large,
    title: own ? undefined : scene.names[name] + (large ? `: ${RULES[name]}` : ""),
    description: `The ${scene.names[name]}, and the projection of $y$ onto it.`,
  });
  if (large && scene.contours.length) plane.contours(scene.contours);
  cornerRegions(plane, corners, nearest, `${name}-cone`);
  crosshairs(plane);
  if (large) {
    const ray = /** @type {const} */ ({ color: "grey", width: 0.75, opacity: 0.3 });
    scene.ring.forEach((point, i) => plane.line([point, data.feet[i]], ray));
  }
  const set = /** @type {const} */ ({ color: "blue", fill: 0.2, id: name });
  if (own) plane.set(scene.outline, set);
  else if (name === "l2") plane.circle([0, 0], radius, set);
  else if (name === "simplex") plane.line(corners, { ...set, width: 3 });
  else plane.region(corners, set);
  plane.dots(corners, { color: "purple", size: large ? 3.5 : 2.5 });

  const inside = same(y, nearest);
  plane.arrow(y, nearest, { color: "green", width: large ? 2.4 : 1.8, size: large ? 13 : 9 });
  const [start, landed] = inside ? ["$y = P(y)$", undefined] : ["$y$", "$P(y)$"];
  plane.handle("y", y, { label: large ? start : undefined, size: large ? 6 : 3.5 });
  plane.point(nearest, {
    color: "green",
    size: large ? 5 : 3.5,
    label: large ? landed : undefined,
    side: "sw",
    id: `${name}-nearest`,
  });
  return plane;
}

/** @param {Input} input */
function story({ state, data, scene }) {
  const { large, radius, y } = state;
  const [nearest, name] = [data.nearest[large], scene.names[large]];
  const differ = same(data.nearest.simplex, data.nearest.solid)
    ? ""
    : " The two simplices disagree.";
  if (same(y, nearest)) return `$y$ is in the ${name}, so it stays where it is.${differ}`;
  if (large === "l2")
    return `The ${name} has no corners: different rays end at different points.${differ}`;
  return CORNERS[large].some((corner) => same(scaled([corner], radius)[0], nearest))
    ? `$y$ is in a purple region, all of which projects onto one corner of the ${name}.${differ}`
    : `$y$ is between the purple regions, so it projects onto an edge of the ${name}.${differ}`;
}

/** @param {Input} input The reader's set, in place of the five. */
function ownSet(input) {
  const { state, data, width } = input;
  const nearest = data.nearest.own;
  const where = same(state.y, nearest) ? "$y$ is in the set, so it stays where it is. " : "";
  return [
    exhibit(input, "own", width),
    readouts([{ label: "$P(y)$", value: coordinates(nearest), color: "green", id: "own" }]),
    note(`${where}All points of a grey ray have the same projection.`),
  ];
}

/** @param {Input} input */
export function view(input) {
  const { state, data, scene, width } = input;
  if ("own" in scene.names) return ownSet(input);
  const names = Object.keys(scene.names);
  const others = names.filter((name) => name !== state.large);
  // On a wide page, two small planes are as tall as the large one.
  const small = Math.floor(narrow(width) ? width / 2 - 8 : Math.min((width - 92) / 4, 168));
  const large = exhibit(input, state.large, narrow(width) ? width : 2 * small + 60);
  const [a, b, c, d] = others.map((name) => exhibit(input, name, small));
  const planes = narrow(width)
    ? [large, row(Infinity, a, b), row(Infinity, c, d)]
    : [large, column(a, c), column(b, d)];
  return [
    row(width, ...planes),
    readouts(
      names.map((name) => ({
        label: scene.names[name],
        value: coordinates(data.nearest[name]),
        id: name,
      })),
    ),
    note(story(input)),
  ];
}
