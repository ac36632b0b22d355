/** The plane, with equal scales: level sets, feasible sets, cones and angles. */
import { clipPolygon } from "./clip.js";
import { lettered, text } from "./labels.js";
import { Panel, paint, round, trace } from "./panel.js";
import { ticks, toPixel } from "./scale.js";
import { h } from "./tree.js";

/** @typedef {import("./panel.js").Style} Style */

const TURN = 2 * Math.PI;

/**
 * A scene's contours are most of a picture and seldom change, so each is traced once.
 * @type {WeakMap<object, {key: string, tree: import("./tree.js").Tree}>}
 */
const drawnContours = new WeakMap();

/** @type {(centre: number[], radius: number, from: number, sweep: number) => number[][]} */
function arc([x, y], radius, from, sweep) {
  const count = Math.max(1, Math.ceil((Math.abs(sweep) / TURN) * 120));
  return Array.from({ length: count + 1 }, (_, i) => {
    const angle = from + (sweep * i) / count;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

/** @type {(u: number[], v: number[]) => number} The signed angle from u to v, at most π. */
const angleBetween = (u, v) => Math.atan2(u[0] * v[1] - u[1] * v[0], u[0] * v[0] + u[1] * v[1]);

export class Plane extends Panel {
  /**
   * @param {object} options
   * @param {number} options.width The most that it may take.
   * @param {number[][]} options.view As [[left, right], [bottom, top]].
   * @param {string} options.description For a screen reader.
   * @param {string} [options.title]
   * @param {number} [options.maxHeight]
   * @param {boolean} [options.axes] False leaves out the ticks and their margins.
   * @param {boolean} [options.names] False leaves out x₁ and x₂, where those would mean iterates.
   */
  constructor({ width, view, description, title, maxHeight = 440, axes = true, names = true }) {
    const [xs, ys] = view;
    const [across, up] = [xs[1] - xs[0], ys[1] - ys[0]];
    const yTicks = axes ? ticks(ys, 6, {}) : [];
    const left = axes
      ? 12 + lettered(6.5) * Math.max(2, ...yTicks.map(([, name]) => name.length))
      : 1;
    const [top, below, right] = [
      title ? lettered(24) : axes ? 8 : 1,
      axes ? lettered(22) : 1,
      axes ? 6 : 1,
    ];
    const unit = Math.min((width - left - right) / across, (maxHeight - top - below) / up);
    const box = { left, top, right: left + unit * across, bottom: top + unit * up };
    super({
      width: Math.round(box.right + right),
      height: Math.round(box.bottom + below),
      box,
      x: { domain: xs, range: [box.left, box.right] },
      y: { domain: ys, range: [box.bottom, box.top] },
      description,
    });
    /** Pixels to one unit of the plane. */
    this.unit = unit;
    const size = { width: round(unit * across), height: round(unit * up) };
    this.top.push(h("rect", { class: "pgd-ground", x: left, y: top, ...size }));
    if (title) this.heading(title);
    if (!axes) return;
    const tick = { class: "pgd-tick", size: 11 };
    for (const [value, name] of ticks(xs, Math.min(7, size.width / lettered(40)), {})) {
      const x = toPixel(this.x, value);
      if (x > box.right - lettered((names ? 18 : -5) + 3.2 * name.length)) continue;
      this.axes.push(h("path", { class: "pgd-axis", d: `M${round(x)} ${round(box.bottom)}v4` }));
      this.axes.push(text(name, [x, box.bottom + lettered(16)], tick));
    }
    for (const [value, name] of yTicks) {
      const y = toPixel(this.y, value);
      if (y < top + lettered(names ? 24 : 4) || y > box.bottom - 2) continue;
      this.axes.push(h("path", { class: "pgd-axis", d: `M${left} ${round(y)}h-4` }));
      this.axes.push(text(name, [left - 7, y + lettered(4)], { ...tick, anchor: "end" }));
    }
    if (!names) return;
    const name = { class: "pgd-tick", size: 12, anchor: /** @type {const} */ ("end") };
    this.axes.push(text("$x_1$", [box.right, box.bottom + lettered(15)], name));
    this.axes.push(text("$x_2$", [left - 6, top + lettered(11)], name));
  }

  /**
   * Shaded sublevel sets, as Python's `contours` gives them. They are opaque: draw them first.
   * @param {number[][][][]} levels For each level, from the lowest, its closed rings.
   */
  contours(levels) {
    const key = JSON.stringify([this.x, this.y]);
    const known = drawnContours.get(levels);
    if (known?.key === key) return void this.marks.push(known.tree);
    const { left, top, right, bottom } = this.box;
    const near = { left: left - 4, top: top - 4, right: right + 4, bottom: bottom + 4 };
    const paths = [...levels].reverse().map((rings, i) => {
      const clipped = rings.map((ring) =>
        clipPolygon(
          ring.map((p) => this.pixel(p)),
          near,
        ),
      );
      const d = clipped.map((ring) => (ring.length ? `${trace(ring)}Z` : "")).join("");
      return h("path", { d, style: `--pgd-depth:${round((9 * (i + 1)) / levels.length)}%` });
    });
    const tree = h("g", { class: "pgd-contours" }, paths);
    drawnContours.set(levels, { key, tree });
    this.marks.push(tree);
  }

  /**
   * The same for a quadratic: the sets (x − centre)ᵀQ(x − centre)/2 ≤ level, Q positive definite.
   * @param {number[]} centre
   * @param {number[][]} Q
   * @param {number[]} levels Increasing.
   */
  quadraticContours(centre, [[a, b], [, c]], levels) {
    const [mean, spread] = [(a + c) / 2, Math.hypot((a - c) / 2, b)];
    const angle = Math.atan2(2 * b, a - c) / 2;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const ring = (/** @type {number} */ level) =>
      arc([0, 0], Math.sqrt(2 * level), 0, TURN).map(([s, t]) => {
        const [u, v] = [s / Math.sqrt(mean + spread), t / Math.sqrt(mean - spread)];
        return [centre[0] + cos * u - sin * v, centre[1] + sin * u + cos * v];
      });
    this.contours(levels.map((level) => [ring(level)]));
  }

  /**
   * The feasible set, in the book's colour.
   * @param {number[][]} outline As Python's `outline` gives it.
   * @param {Style} [style]
   */
  set(outline, style = {}) {
    this.region(outline, { color: "blue", label: "$C$", ...style });
  }

  /**
   * A circle, or with `fill` a disc.
   * @param {number[]} centre
   * @param {number} radius
   * @param {Style & {at?: number}} [style]
   */
  circle(centre, radius, style = {}) {
    const ring = arc(centre, radius, 0, TURN);
    if (style.fill) this.region(ring, style);
    else this.line(ring, style);
  }

  /**
   * The cone at `apex` swept anticlockwise from direction u to direction v: a ray if they agree.
   * @param {number[]} apex
   * @param {number[]} u
   * @param {number[]} v
   * @param {Style & {radius?: number}} [style] Without a radius it runs out of the view.
   */
  cone(apex, u, v, style = {}) {
    const angle = angleBetween(u, v);
    const radius = style.radius ?? (this.width + this.height) / this.unit;
    const rim = arc(apex, radius, Math.atan2(u[1], u[0]), angle < -1e-9 ? angle + TURN : angle);
    this.region([apex, ...rim], style);
  }

  /**
   * The angle at `apex` between the directions to a and to b, as a small sector.
   * @param {number[]} a
   * @param {number[]} apex
   * @param {number[]} b
   * @param {Style} [style] Its `size` is the radius in pixels.
   */
  angle(a, apex, b, style = {}) {
    const [u, v] = [a, b].map((point) => [point[0] - apex[0], point[1] - apex[1]]);
    if (!(Math.hypot(...u) > 1e-9 && Math.hypot(...v) > 1e-9)) return;
    const radius = (style.size ?? 22) / this.unit;
    const rim = arc(apex, radius, Math.atan2(u[1], u[0]), angleBetween(u, v));
    this.region([apex, ...rim], { fill: 0.25, width: 1, ...style, label: undefined });
    this.labelAt([this.pixel(rim[rim.length >> 1])], style, 4);
  }

  /**
   * Many thin arrows as one mark, which is much cheaper than as many calls of `arrow`.
   * @param {number[][]} points
   * @param {number[][]} vectors In the plane's units: scale them first.
   * @param {Style} [style]
   */
  field(points, vectors, style = {}) {
    let [shafts, heads] = ["", ""];
    points.forEach((point, i) => {
      const [from, tip] = [point, point.map((v, j) => v + vectors[i][j])].map((p) => this.pixel(p));
      const length = Math.hypot(tip[0] - from[0], tip[1] - from[1]);
      if (!(length < 1e4)) return;
      const size = Math.min((style.size ?? 5) / length, 0.5);
      const [dx, dy] = [(tip[0] - from[0]) * size, (tip[1] - from[1]) * size];
      const barbs = [0.5, -0.5].map((turn) => [tip[0] - dx - turn * dy, tip[1] - dy + turn * dx]);
      shafts += trace([from, tip]);
      heads += trace([barbs[0], tip, barbs[1]]);
    });
    this.marks.push(h("path", { ...paint("line", style, 1.3), d: shafts }));
    this.marks.push(h("path", { ...paint("line", { ...style, id: undefined }, 1.3), d: heads }));
  }
}
