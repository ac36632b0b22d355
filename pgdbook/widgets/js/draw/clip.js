/** Cuts lines and polygons down to a box, so that a diverging run never reaches the SVG whole. */

/** @typedef {import("./labels.js").Box} Box */

/** @type {(box: Box) => [number, number, number][]} Each edge's axis, position and inward sign. */
const edges = (box) => [
  [0, box.left, 1],
  [0, box.right, -1],
  [1, box.top, 1],
  [1, box.bottom, -1],
];

/** @type {(box: Box, pixel: number[]) => boolean} */
const within = (box, pixel) =>
  pixel[0] >= box.left && pixel[0] <= box.right && pixel[1] >= box.top && pixel[1] <= box.bottom;

/** @type {(a: number[], b: number[], axis: number, at: number) => number[]} */
function crossing(a, b, axis, at) {
  const share = (at - a[axis]) / (b[axis] - a[axis]);
  return a.map((value, i) => (i === axis ? at : value + share * (b[i] - value)));
}

/**
 * The part of a segment inside the box, or null. An end that is inside comes back as it is.
 * @param {number[]} a
 * @param {number[]} b
 * @param {Box} box
 */
export function clipSegment(a, b, box) {
  if (within(box, a) && within(box, b)) return [a, b];
  if (Number.isNaN(a[0] + a[1] + b[0] + b[1])) return null;
  for (const [axis, at, sign] of edges(box)) {
    const [outA, outB] = [sign * (a[axis] - at) < 0, sign * (b[axis] - at) < 0];
    if (outA && outB) return null;
    if (outA) a = crossing(b, a, axis, at);
    if (outB) b = crossing(a, b, axis, at);
  }
  return [a, b];
}

/**
 * The pieces of a polyline inside the box. It breaks at a NaN.
 * @param {number[][]} pixels
 * @param {Box} box
 */
export function clipLine(pixels, box) {
  /** @type {number[][][]} */
  const pieces = [];
  for (let i = 1; i < pixels.length; i++) {
    const segment = clipSegment(pixels[i - 1], pixels[i], box);
    if (!segment) continue;
    const piece = pieces.at(-1);
    if (piece && piece.at(-1) === segment[0]) piece.push(segment[1]);
    else pieces.push(segment);
  }
  return pieces;
}

/**
 * @param {number[][]} pixels
 * @param {Box} box
 */
export function clipPolygon(pixels, box) {
  if (pixels.every((pixel) => within(box, pixel))) return pixels;
  let ring = pixels.filter(([x, y]) => !Number.isNaN(x + y));
  for (const [axis, at, sign] of edges(box)) {
    const inside = ring.map((pixel) => sign * (pixel[axis] - at) >= 0);
    if (inside.every(Boolean)) continue;
    ring = ring.flatMap((pixel, i, all) => {
      const j = (i + 1) % all.length;
      const kept = inside[i] ? [pixel] : [];
      return inside[i] === inside[j] ? kept : [...kept, crossing(pixel, all[j], axis, at)];
    });
  }
  return ring;
}
