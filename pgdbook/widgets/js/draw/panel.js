/** One SVG with two scales, and the marks that planes and charts share. Marks take data units. */
import { clipLine, clipPolygon } from "./clip.js";
import { heading, holds, placeLabels } from "./labels.js";
import { clamp, toPixel } from "./scale.js";
import { coordinates, number, plainText } from "./text.js";
import { h } from "./tree.js";

/** @typedef {import("./tree.js").Tree} Tree */
/** @typedef {import("./scale.js").Scale} Scale */
/** @typedef {import("./labels.js").Box} Box */
/** @typedef {"blue" | "orange" | "green" | "purple" | "red" | "grey" | "ink"} Color */
/**
 * @typedef {object} Style
 * @property {Color} [color]
 * @property {string} [id] Its `data-mark`, by which a test reads it back.
 * @property {string} [label] Placed nearby, clear of other labels.
 * @property {import("./labels.js").Side} [side] Where the label would rather stand.
 * @property {number} [width] Of the stroke, in pixels.
 * @property {boolean | "dot"} [dash]
 * @property {number} [opacity]
 * @property {number} [fill] The opacity of a region's inside.
 * @property {number} [size] A dot's radius or an arrowhead's length, in pixels.
 * @property {"dot" | "ring" | "star" | "cross"} [shape]
 */

/** @type {(value: number) => number} */
export const round = (value) => Math.round(value * 100) / 100;

/** @type {(pixels: number[][]) => string} */
export const trace = (pixels) => `M${pixels.map((p) => `${round(p[0])} ${round(p[1])}`).join("L")}`;

/** @type {(box: Box, by: number) => Box} */
const grown = (box, by) => ({
  left: box.left - by,
  top: box.top - by,
  right: box.right + by,
  bottom: box.bottom + by,
});

/** @type {(kind: string, style: Style, width?: number) => import("./tree.js").Attributes} */
export const paint = (kind, style, width) => ({
  class: `pgd-${kind} pgd-${style.color ?? "ink"}`,
  "data-mark": style.id,
  "stroke-width": style.width ?? width,
  "stroke-dasharray": style.dash && (style.dash === "dot" ? "0.1 4.5" : "5 4"),
  opacity: style.opacity,
});

/** @type {(radius: number) => string} */
const star = (radius) =>
  trace(
    Array.from({ length: 10 }, (_, i) => {
      const [reach, angle] = [radius * (i % 2 ? 0.45 : 1), (i * Math.PI) / 5];
      return [reach * Math.sin(angle), -reach * Math.cos(angle)];
    }),
  ) + "Z";

export class Panel {
  /**
   * @param {{width: number, height: number, box: Box, x: Scale, y: Scale, description: string}} frame
   */
  constructor({ width, height, box, x, y, description }) {
    this.width = width;
    this.height = height;
    this.box = box;
    this.x = x;
    this.y = y;
    this.description = description;
    /** @type {Tree[]} Axes and titles, under everything and never clipped. */
    this.axes = [];
    /** @type {Tree[]} Lines and regions, clipped to the box. */
    this.marks = [];
    /** @type {Tree[]} Dots, which may overhang the box's edge. */
    this.top = [];
    /** @type {Tree[]} */
    this.handles = [];
    /** @type {import("./labels.js").Label[]} */
    this.labels = [];
    /** @type {number[][]} */
    this.ink = [];
  }

  /** @param {number[]} point */
  pixel(point) {
    return [toPixel(this.x, point[0]), toPixel(this.y, point[1])];
  }

  /**
   * A label beside a point. Nothing is drawn if the point is out of view.
   * @param {number[]} point
   * @param {string} label
   * @param {Style} [style]
   */
  label(point, label, style = {}) {
    this.labelAt([this.pixel(point)], { ...style, label }, 4);
  }

  /**
   * @param {number[][]} pixels
   * @param {Style} style
   * @param {number} gap
   */
  labelAt(pixels, { label, color = "ink", side = "ne" }, gap) {
    const anchors = pixels.filter((pixel) => holds(this.box, pixel));
    if (label && anchors.length) this.labels.push({ text: label, anchors, color, side, gap });
  }

  /**
   * Evenly spaced pixels along the visible part of a polyline, which labels will then avoid.
   * @param {number[][]} pixels
   * @param {number} cost
   */
  cover(pixels, cost) {
    const covered = [];
    for (const piece of clipLine(pixels, grown(this.box, 0.4))) {
      let along = 0;
      for (let i = 1; i < piece.length && covered.length < 600; i++) {
        const from = piece[i - 1];
        const dx = piece[i][0] - from[0];
        const dy = piece[i][1] - from[1];
        const length = Math.sqrt(dx * dx + dy * dy);
        for (; along < length; along += 7) {
          const share = along / length;
          covered.push([from[0] + share * dx, from[1] + share * dy, cost]);
        }
        along -= length;
      }
    }
    this.ink.push(...covered);
    return covered;
  }

  /**
   * A polyline. Its label sits on it, about `at` of the way along the part in view.
   * @param {number[][]} points
   * @param {Style & {at?: number}} [style]
   */
  line(points, style = {}) {
    const pixels = points.map((point) => this.pixel(point));
    const d = clipLine(pixels, grown(this.box, 1000)).map(trace).join("");
    this.marks.push(h("path", { ...paint("line", style, 2), d }));
    const covered = this.cover(pixels, 3 * (style.opacity ?? 1));
    if (!style.label || !covered.length) return;
    const anchors = [0, -0.1, 0.1, -0.2, 0.2, -0.35, 0.35, -0.5].map(
      (shift) => covered[Math.round(clamp((style.at ?? 0.7) + shift, 0, 1) * (covered.length - 1))],
    );
    this.labelAt(anchors, style, 4);
  }

  /**
   * A filled polygon, with its label inside. `width: 0` leaves out the edge.
   * @param {number[][]} points
   * @param {Style} [style]
   */
  region(points, style = {}) {
    const pixels = points.map((point) => this.pixel(point));
    const ring = clipPolygon(pixels, grown(this.box, 1000));
    if (!ring.length) return;
    const attributes = { ...paint("region", style, 1.5), "fill-opacity": style.fill ?? 0.14 };
    this.marks.push(h("path", { ...attributes, d: `${trace(ring)}Z` }));
    if (style.width !== 0) this.cover([...ring, ring[0]], 1);
    const seen = style.label ? clipPolygon(ring, this.box) : [];
    if (!seen.length) return;
    const centre = centroid(seen);
    const around = [0, 0.2, 0.4, 0.6, 0.8].map((share) =>
      centre.map((value, i) => 0.6 * value + 0.4 * seen[Math.floor(share * seen.length)][i]),
    );
    this.labelAt([centre, ...around], { side: "on", ...style }, 14);
  }

  /**
   * @param {number[]} from
   * @param {number[]} to
   * @param {Style} [style]
   */
  arrow(from, to, style = {}) {
    this.line([from, to], { at: 0.5, ...style });
    const [[ax, ay], tip] = [this.pixel(from), this.pixel(to)];
    const length = Math.hypot(tip[0] - ax, tip[1] - ay);
    if (!(length > 2) || !holds(grown(this.box, 10), tip)) return;
    const size = Math.min(style.size ?? 9, 0.6 * length) / length;
    const [dx, dy] = [(tip[0] - ax) * size, (tip[1] - ay) * size];
    const barbs = [0.38, -0.38].map((turn) => [tip[0] - dx - turn * dy, tip[1] - dy + turn * dx]);
    const attributes = paint("head", { ...style, id: undefined, dash: false }, 2);
    this.marks.push(h("path", { ...attributes, d: `${trace([barbs[0], tip, barbs[1]])}Z` }));
  }

  /**
   * A marker at each point in view.
   * @param {number[][]} points
   * @param {Style} [style]
   */
  dots(points, style = {}) {
    const { shape = "dot", size = shape === "star" ? 9 : 3.5 } = style;
    const pixels = points.map((p) => this.pixel(p)).filter((pixel) => holds(this.box, pixel));
    const cross = `M${-size} ${-size}L${size} ${size}M${-size} ${size}L${size} ${-size}`;
    const markers = pixels.map(([x, y]) => {
      const transform = `translate(${round(x)} ${round(y)})`;
      if (shape === "dot" || shape === "ring") return h("circle", { transform, r: size });
      return h("path", { transform, d: shape === "star" ? star(size) : cross });
    });
    this.top.push(h("g", paint(shape, style), markers));
    this.ink.push(...pixels.map(([x, y]) => [x, y, 8 * (style.opacity ?? 1)]));
    this.labelAt(pixels.slice(-1), style, size + 2);
  }

  /**
   * @param {number[]} point
   * @param {Style} [style]
   */
  point(point, style = {}) {
    this.dots([point], { size: style.shape === "star" ? 9 : 4.5, ...style });
  }

  /**
   * What the reader drags, or moves with the arrow keys, to set the control `name`. That is a
   * Point; or a Slider, moved along `axis`; or entry `index` of a Vector, moved along `axis`.
   * @param {string} name
   * @param {number[]} point
   * @param {Style & {axis?: "x" | "y", index?: number}} [style]
   */
  handle(name, point, style = {}) {
    const { axis, index } = style;
    const { left, right, top, bottom } = this.box;
    const [px, py] = this.pixel(point);
    const [x, y] = [clamp(px || 0, left, right), clamp(py || 0, top, bottom)];
    const value = point[axis === "y" ? 1 : 0];
    const called = plainText(style.label ?? name) + (index === undefined ? "" : ` ${index + 1}`);
    this.handles.push(
      h(
        "g",
        {
          class: `pgd-handle pgd-${style.color ?? "ink"}`,
          transform: `translate(${round(x)} ${round(y)})`,
          "data-handle": name,
          "data-axis": axis,
          "data-index": index,
          "data-at": point.join(),
          "data-mark": style.id,
          tabindex: 0,
          role: "slider",
          "aria-label": `${called}: drag, or use the arrow keys`,
          "aria-valuenow": round(value),
          "aria-valuemin": this[axis ?? "x"].domain[0],
          "aria-valuemax": this[axis ?? "x"].domain[1],
          "aria-valuetext": axis ? number(value) : coordinates(point),
        },
        h("circle", { class: "pgd-reach", r: 22 }),
        h("circle", { class: "pgd-halo", r: (style.size ?? 6) + 7 }),
        h("circle", { class: "pgd-knob", r: style.size ?? 6 }),
      ),
    );
    for (const [dx, dy] of [
      [0, 0],
      [8, 0],
      [-8, 0],
      [0, 8],
      [0, -8],
    ]) {
      this.ink.push([x + dx, y + dy, 10]);
    }
    this.labelAt([[x, y]], style, 14);
  }

  /** @param {string} title A heading over the box. */
  heading(title) {
    this.axes.push(heading(title, this.width));
  }

  /** @returns {Tree} */
  tree() {
    const { left, top, right, bottom } = this.box;
    const [width, height] = [round(right - left), round(bottom - top)];
    const viewBox = [round(left), round(top), width, height].join(" ");
    return h(
      "svg",
      {
        class: "pgd-panel",
        viewBox: `0 0 ${this.width} ${this.height}`,
        style: `max-width:${this.width}px`,
        role: this.handles.length ? "group" : "img",
        "aria-label": plainText(this.description),
        "data-scales": JSON.stringify({ x: this.x, y: this.y }),
      },
      h("g", {}, this.axes),
      // An inner svg clips without an id, which a second copy of the figure would repeat.
      h("svg", { x: round(left), y: round(top), width, height, viewBox }, this.marks),
      h("g", {}, this.top),
      h("g", {}, placeLabels(this.labels, grown(this.box, -1), this.ink)),
      h("g", {}, this.handles),
    );
  }
}

/** @param {number[][]} ring */
function centroid(ring) {
  let [area, x, y] = [0, 0, 0];
  ring.forEach(([ax, ay], i) => {
    const [bx, by] = ring[(i + 1) % ring.length];
    const cross = ax * by - bx * ay;
    [area, x, y] = [area + cross, x + (ax + bx) * cross, y + (ay + by) * cross];
  });
  if (Math.abs(area) > 1) return [x / (3 * area), y / (3 * area)];
  return [0, 1].map((i) => ring.reduce((sum, pixel) => sum + pixel[i], 0) / ring.length);
}
