/** Charts with linear or logarithmic axes: curves, bars and rules. */
import { lettered, text } from "./labels.js";
import { Panel, paint, round } from "./panel.js";
import { clamp, ticks, toPixel } from "./scale.js";
import { textWidth } from "./text.js";
import { h } from "./tree.js";

/** @typedef {import("./panel.js").Style} Style */
/**
 * @typedef {object} Axis
 * @property {number[]} domain See `extent`.
 * @property {string} [label] The vertical axis's label is the chart's heading.
 * @property {boolean} [log]
 * @property {boolean} [whole] Ticks at whole numbers only.
 * @property {[number, string][]} [ticks] Your own, as values and labels.
 * @property {boolean} [zero] On a vertical log axis, a row "≈ 0" for all that is under the domain.
 */

const TICK = { class: "pgd-tick", size: 11 };

export class Chart extends Panel {
  /** @param {{width: number, height?: number, x: Axis, y: Axis, description: string}} options */
  constructor({ width, height = 260, x, y, description }) {
    const [top, bottom] = [y.label ? lettered(30) : 10, height - lettered(x.label ? 40 : 22)];
    const base = y.zero ? bottom - lettered(26) : bottom;
    const yTicks = y.ticks ?? ticks(y.domain, (base - top) / lettered(34), y);
    const left = Math.max(
      38,
      ...yTicks.map(([, name]) => Math.ceil(textWidth(name, lettered(11))) + 9),
    );
    const box = { left, top, right: width - 12, bottom };
    super({
      width,
      height,
      box,
      x: { domain: x.domain, range: [left, box.right], log: x.log },
      y: {
        domain: y.domain,
        range: [base, top],
        log: y.log,
        floor: y.zero ? bottom - 6 : undefined,
      },
      description,
    });
    if (y.label) this.heading(y.label);
    if (x.label) {
      const middle = [(left + box.right) / 2, height - 7];
      this.axes.push(text(x.label, middle, { class: "pgd-tick", size: 12 }));
    }
    this.axes.push(h("path", { class: "pgd-axis", d: `M${left} ${bottom}H${box.right}` }));
    this.verticalTicks(y.zero ? [[0, "≈ 0"], ...yTicks] : yTicks);
    this.horizontalTicks(x.ticks ?? ticks(x.domain, (box.right - left) / lettered(44), x));
  }

  /** @param {[number, string][]} marks */
  verticalTicks(marks) {
    const { left, right } = this.box;
    let last = Infinity;
    for (const [value, name] of marks) {
      const y = round(toPixel(this.y, value));
      if (Math.abs(last - y) < lettered(15)) continue;
      last = y;
      this.axes.push(h("path", { class: "pgd-grid", d: `M${left} ${y}H${right}` }));
      this.axes.push(text(name, [left - 6, y + lettered(3)], { ...TICK, anchor: "end" }));
    }
  }

  /** @param {[number, string][]} marks */
  horizontalTicks(marks) {
    const { bottom } = this.box;
    let free = 0;
    for (const [value, name] of marks) {
      const [x, half] = [toPixel(this.x, value), textWidth(name, lettered(11)) / 2 + 1];
      const middle = Math.min(x, this.width - half);
      if (middle - half < free) continue;
      free = middle + half + 2;
      this.axes.push(h("path", { class: "pgd-axis", d: `M${round(x)} ${bottom}v4` }));
      this.axes.push(text(name, [middle, bottom + lettered(17)], TICK));
    }
  }

  /**
   * The curve through (xs[i], ys[i]); null for xs means 0, 1, 2, … It runs out of the box where
   * it is too large, or zero on a log axis, and breaks at a NaN.
   * @param {number[] | null} xs
   * @param {number[]} ys
   * @param {Style & {at?: number, dots?: boolean}} [style] With `dots`, the id names the dots.
   */
  curve(xs, ys, style = {}) {
    const points = ys.map((y, i) => [xs ? xs[i] : i, y]);
    this.line(points, style.dots ? { ...style, id: undefined } : style);
    if (style.dots) {
      const { color, id, opacity, size = 3 } = style;
      this.dots(points, { color, id, opacity, size });
    }
  }

  /**
   * Bars from `base` (one number or one for each) to `ys`; null for xs means 1, 2, 3, …
   * @param {number[] | null} xs
   * @param {number[]} ys
   * @param {Style & {base?: number | number[], thickness?: number}} [style] Thickness in x's units.
   */
  bars(xs, ys, style = {}) {
    const { base = 0, thickness = 0.7 } = style;
    const { top, bottom } = this.box;
    const level = (/** @type {number} */ y) =>
      round(clamp(toPixel(this.y, y) || bottom, top - 9, bottom + 9));
    const tips = ys.map((y, i) => [xs ? xs[i] : i + 1, y]);
    const bars = tips.map(([x, y], i) => {
      const [left, right] = [-0.5, 0.5].map((s) => round(toPixel(this.x, x + s * thickness)));
      const [from, to] = [level(Array.isArray(base) ? base[i] : base), level(y)];
      this.cover(
        [from, to].map((end) => [(left + right) / 2, end]),
        2,
      );
      return h("path", { d: `M${left} ${from}L${left} ${to}L${right} ${to}L${right} ${from}Z` });
    });
    const attributes = { ...paint("bars", style, 0), "fill-opacity": style.fill ?? 0.85 };
    this.marks.push(h("g", attributes, bars));
    const tallestFirst = [...tips].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])).slice(0, 5);
    this.labelAt(
      tallestFirst.map((tip) => this.pixel(tip)),
      { side: "n", ...style },
      3,
    );
  }

  /**
   * @param {number} y
   * @param {Style & {at?: number}} [style]
   */
  horizontal(y, style = {}) {
    this.line(
      this.x.domain.map((x) => [x, y]),
      { width: 1.5, at: 0.9, side: "n", ...style },
    );
  }

  /**
   * @param {number} x
   * @param {Style & {at?: number}} [style]
   */
  vertical(x, style = {}) {
    const low = this.y.floor === undefined ? this.y.domain[0] : 0;
    const ends = [low, this.y.domain[1]].map((y) => [x, y]);
    this.line(ends, { width: 1.5, at: 0.9, side: "e", ...style });
  }
}
