/** Axes: from data to pixels and back, and where the ticks go. */
import { number, powerOfTen } from "./text.js";

/**
 * @typedef {object} Scale
 * @property {number[]} domain
 * @property {number[]} range In pixels.
 * @property {boolean} [log]
 * @property {number} [floor] The pixel at which values under a logarithmic domain are drawn.
 */

/** Infinite values are drawn towards a point this many pixels away. */
const FAR = 1e9;

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/**
 * @param {Scale} scale
 * @param {number} value
 */
export function toPixel({ domain, range, log, floor }, value) {
  // Indexed and not destructured, which is far slower: this runs for every point drawn.
  const low = domain[0];
  const high = domain[1];
  if (floor !== undefined && value < low) return floor;
  const share = log
    ? (Math.log(Math.max(value, 0)) - Math.log(low)) / (Math.log(high) - Math.log(low))
    : (value - low) / (high - low);
  return clamp(range[0] + share * (range[1] - range[0]), -FAR, FAR);
}

/**
 * @param {Scale} scale
 * @param {number} pixel
 */
export function toData({ domain: [low, high], range: [from, to], log }, pixel) {
  const share = (pixel - from) / (to - from);
  return log ? low * (high / low) ** share : low + share * (high - low);
}

/**
 * Round values in the domain, at most about `count` of them, with their labels.
 * @param {number[]} domain
 * @param {number} count
 * @param {{log?: boolean, whole?: boolean}} kind
 * @returns {[number, string][]}
 */
export function ticks(domain, count, { log, whole }) {
  const [low, high] = log ? domain.map(Math.log10) : domain;
  const rough = (high - low) / Math.max(count, 1);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const multiples = log ? [1, 2, 3, 4, 5, 10] : [1, 2, 5, 10];
  const nice = unit * (multiples.find((multiple) => multiple * unit >= rough) ?? 10);
  const step = log || whole ? Math.max(1, nice) : nice;
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: length > 0 && length < 100 ? length : 0 }, (_, i) => {
    const value = (first + i) * step;
    if (!log) return [value, number(value, 6)];
    return [10 ** value, Math.abs(value) < 3 ? number(10 ** value) : powerOfTen(value)];
  });
}

/**
 * A domain that holds the finite values (on a log axis, the positive ones, in whole decades).
 * @param {number[]} values
 * @param {{log?: boolean, within?: number[]}} [options] The domain stays `within` these limits.
 */
export function extent(values, { log = false, within = [log ? 1e-300 : -1e300, 1e300] } = {}) {
  const kept = values
    .filter((value) => Number.isFinite(value) && (!log || value > 0))
    .map((value) => clamp(value, within[0], within[1]));
  if (!kept.length) return log ? [0.1, 10] : [0, 1];
  const [low, high] = [Math.min(...kept), Math.max(...kept)];
  if (log) {
    const bottom = Math.floor(Math.log10(low) + 1e-9);
    return [10 ** bottom, 10 ** Math.max(Math.ceil(Math.log10(high) - 1e-9), bottom + 1)];
  }
  const flat = high - low <= 1e-6 * Math.abs(high);
  const margin = 0.05 * (flat ? Math.abs(high) || 1 : high - low);
  return [low === 0 ? 0 : low - margin, high + margin];
}
