import {
  coordinates,
  fixed,
  narrow,
  note,
  number,
  Plane,
  readouts,
  row,
  split,
} from "../../js/draw.js";
import { add, between, norm, subtract, times } from "../../js/twin.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {x: number[]},
 *   {x: number[], value: number, downhill: number[], normals: number[][], normal_part: number[],
 *    shape: "origin" | "ray" | "line" | "wedge" | "plane", distance: number},
 *   {view: number[][], contours: number[][][][], outline: number[][], corners: number[][],
 *    fans: number[][][], feet: number[][], rays: number[][], own: boolean, scale: number}
 * >} Input
 */

const ORIGIN = [0, 0];

/** @type {(v: number[], length: number) => number[]} */
const withLength = (v, length) => times(v, length / (norm(v) || 1));

/**
 * The normal cone, out to the edge of the view, with its name `reach` from the apex.
 * @type {(plane: Plane, apex: number[], data: Input["data"], reach: number, id: string) => void}
 */
function drawCone(plane, apex, { shape, normals }, reach, id) {
  const [first, last] = normals;
  const style = { color: /** @type {const} */ ("green"), id };
  if (shape === "wedge") {
    plane.cone(apex, first, last, { ...style, fill: 0.2, width: 2 });
    // The edges of a half-plane are opposite, so no point between them shows where it lies.
    const inside = (/** @type {number} */ share) =>
      norm(add(first, last)) < 0.01 ? [-first[1], first[0]] : between(first, last, share);
    const spots = [reach, 0.65 * reach].flatMap((length) =>
      [0.75, 0.55].map((share) => add(apex, withLength(inside(share), length))),
    );
    const pixels = spots.map((spot) => plane.pixel(spot));
    plane.labelAt(pixels, { color: "green", label: "$N(x)$", side: "on" }, 0);
  } else if (shape === "plane") {
    plane.circle(apex, 10 * reach, { ...style, fill: 0.2 });
  } else if (first) {
    const [start, end] = [last ?? ORIGIN, first].map((v) => add(apex, times(v, 10 * reach)));
    plane.line([start, end], { ...style, width: 3, label: "$N(x)$", side: "nw", at: 0.7 });
  }
}

/** @type {(input: Input, width: number) => Plane} */
function overview({ data, scene }, width) {
  const { x, downhill, distance } = data;
  const plane = new Plane({
    width,
    view: scene.view,
    description: "The set $C$, with the normal cone at $x$ and the negative gradient as an arrow.",
  });
  plane.contours(scene.contours);
  plane.set(scene.outline, { label: undefined });
  const faint = { color: /** @type {const} */ ("green"), width: 1, opacity: 0.5 };
  scene.feet.forEach((foot, i) => plane.line([foot, add(foot, times(scene.rays[i], 0.32))], faint));
  scene.fans.forEach(([first, last], i) =>
    plane.cone(scene.corners[i], first, last, { ...faint, radius: 0.32, fill: 0.3 }),
  );
  const name = distance || scene.own ? "$x$" : "$x = x^*$";
  plane.handle("x", x, { label: name, side: "w", id: "x" });
  drawCone(plane, x, data, 1.3 * scene.scale, "cone");
  const tip = add(x, withLength(downhill, 1.3 * scene.scale));
  plane.arrow(x, tip, { color: "orange", width: 2.5, id: "downhill" });
  plane.label(tip, "$−∇f(x)$", { color: "orange", side: "s" });
  plane.set(scene.outline, { fill: 0, width: 0 });
  return plane;
}

/** @type {(input: Input, width: number, height: number) => Plane} */
function closeUp({ data, scene }, width, height) {
  const { downhill, shape, normals, normal_part, distance } = data;
  const shift = scene.own ? 0 : 0.2; // In the running example the arrow always points right.
  const aspect = (height - 25) / (width - 2);
  const [across, up] = [1.35 * Math.max(1, 1 / aspect), 1.35 * Math.max(1, aspect)];
  const plane = new Plane({
    width,
    view: [
      [shift - across, shift + across],
      [-up, up],
    ],
    axes: false,
    title: "the directions at $x$",
    description: "The normal cone, the directions into $C$, and the tangent part of $−∇f(x)$.",
  });
  // Seen from very close, C is the cone whose edges are at right angles to the normals.
  const [first, last = first] = normals;
  const [from, to] = first
    ? [
        [-last[1], last[0]],
        [first[1], -first[0]],
      ]
    : [ORIGIN, ORIGIN];
  if (first && norm(add(first, last)) < 0.01) {
    const ends = [shape === "line" ? times(to, -10) : ORIGIN, times(to, 10)];
    plane.line(ends, { color: "blue", width: 3, label: "into $C$", at: 0.8 });
  } else if (first) {
    plane.cone(ORIGIN, from, to, {
      color: "blue",
      label: "into $C$",
    });
    for (const [normal, turn] of /** @type {const} */ ([
      [first, -1],
      [last, 1],
    ])) {
      const [out, along] = [times(normal, 0.13), times([-normal[1], normal[0]], 0.13 * turn)];
      plane.line([out, add(out, along), along], { color: "grey", width: 1 });
    }
  } else if (shape === "origin") plane.circle(ORIGIN, 10, { color: "blue", fill: 0.14 });

  const [tip, foot] = [downhill, normal_part].map((v) => times(v, 1 / (norm(downhill) || 1)));
  const splits = distance > 0 && norm(normal_part) > 0;
  const above = splits && foot[1] > 0;
  drawCone(plane, ORIGIN, data, 1.05, "close-cone");
  plane.arrow(ORIGIN, tip, { color: "orange", width: 2.5 });
  plane.label(tip, "$−∇f(x)$", {
    color: "orange",
    side: above ? "ne" : "s",
  });
  if (splits) {
    plane.line([foot, tip, subtract(tip, foot)], { color: "grey", width: 1.2, dash: "dot" });
    const style = { width: 2.5, label: "tangent part", at: 0.9, id: "tangent-part" };
    plane.arrow(ORIGIN, subtract(tip, foot), { ...style, side: above ? "sw" : "nw" });
  }
  plane.point(
    ORIGIN,
    shape !== "origin" ? {} : { color: "green", label: "$N(x) = {0}$", side: "nw" },
  );
  return plane;
}

/** @param {Input} input */
function story({ data: { shape, normal_part, distance }, scene }) {
  if (!distance) {
    return `The vector $−∇f(x)$ lies in the cone, so $x$ is optimal${scene.own ? " if $f$ is convex" : ""}.`;
  }
  const cone =
    shape === "origin"
      ? "In the interior of $C$, the cone is just ${0}$."
      : `Here the cone is a ${shape}, and the arrow is not in it.`;
  return norm(normal_part) > 0
    ? `${cone} Its tangent part lowers $f$ along the boundary.`
    : `${cone} A short step along the arrow lowers $f$.`;
}

/** @param {Input} input */
export function view(input) {
  const { data, scene, width } = input;
  const written = (/** @type {number} */ value) => (scene.own ? number(value) : fixed(value, 3));
  const [left, right] = split(width, [3, 2]);
  const plane = overview(input, left);
  const side = Math.min(right, plane.height - 46);
  return [
    row(
      width,
      plane,
      narrow(width) ? closeUp(input, right, 220) : closeUp(input, side, plane.height - 21),
    ),
    readouts([
      { label: "$f(x)$", value: written(data.value), id: "value" },
      {
        label: "$−∇f(x)$",
        value: scene.own
          ? `(${data.downhill.map(written).join(", ")})`
          : coordinates(data.downhill),
        color: "orange",
        id: "downhill",
      },
      {
        label: "distance to $N(x)$",
        value: written(data.distance),
        color: data.distance ? "red" : "green",
        id: "distance",
      },
    ]),
    note(story(input)),
  ];
}
