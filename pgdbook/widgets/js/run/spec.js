/** What Python says about a figure, and the values that its controls may take. */
import { clamp } from "../draw/scale.js";
import { number } from "../draw/text.js";

/**
 * @typedef {object} Control
 * @property {"slider" | "player" | "choice" | "toggle" | "point" | "vector"} kind
 * @property {string} name
 * @property {string} label
 * @property {boolean} computed Whether the figure's numbers depend on it.
 * @property {number[][]} limits The least and greatest value of each coordinate.
 * @property {number} step
 * @property {any[]} [values] A slider's uneven stops, or a choice's keys.
 * @property {string[]} [names] A choice's labels.
 * @property {boolean} [whole] Only whole numbers are allowed.
 * @property {boolean} [only] Only the stops are allowed.
 * @property {number} [seconds] How long the player takes over a step.
 */
/** @typedef {Record<string, any>} State */
/**
 * @typedef {object} Spec
 * @property {string} name
 * @property {string} className
 * @property {Record<string, string>} arguments Python for the arguments that are not controls.
 * @property {string} title
 * @property {Control[]} controls
 * @property {State} defaults
 * @property {[string, State][]} presets
 * @property {any} scene
 * @property {{axes: [string, any[]][], data: any[]}} [frames]
 */
/** @typedef {{state: State, data: any, error: string | null}} Frame The numbers, and their state. */
/**
 * The part of anywidget's model that figures use. The site adds `link` and lacks a kernel.
 * @typedef {object} Model
 * @property {(name: string) => any} get
 * @property {(name: string, value: any) => void} set
 * @property {() => void} save_changes
 * @property {(event: string, listener: () => void) => void} on
 * @property {(event: string, listener: () => void) => void} off
 * @property {() => string} [link]
 * @property {() => string} [embed] The HTML of an iframe that shows the figure as it stands.
 */

/**
 * JSON has no infinities or NaN, so Python sends them as strings.
 * @param {any} value
 * @returns {any}
 */
export function revive(value) {
  if (Array.isArray(value)) return value.map(revive);
  if (value && typeof value === "object") {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revive(item)]));
  }
  return value === "NaN" || value === "Infinity" || value === "-Infinity" ? Number(value) : value;
}

/** @type {(a: any, b: any) => boolean} */
export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** @type {(values: number[], value: number) => number} */
export const nearestIndex = (values, value) =>
  values.reduce(
    (best, v, i) => (Math.abs(v - value) < Math.abs(values[best] - value) ? i : best),
    0,
  );

/**
 * The stop nearest to `value`, for coordinate `i` of a numeric control.
 * @param {Control} control
 * @param {number} value
 * @param {number} [i]
 */
export function snap({ kind, values, limits, step }, value, i = 0) {
  if (values) return values[nearestIndex(values, value)];
  const [low, high] = limits[i];
  const origin = kind === "slider" ? low : 0;
  const stop = origin + Math.round((value - origin) / step) * step;
  return clamp(Number(stop.toPrecision(12)), low, high);
}

/**
 * The value that some text of a link or of a deck stands for, or undefined if the figure's control
 * cannot take it. A figure with stored frames takes only the values that it has frames for.
 * @param {Pick<Spec, "frames">} spec
 * @param {Control} control
 * @param {string} text
 */
export function readValue({ frames }, control, text) {
  const value = parse(control, text);
  const stored = frames?.axes.find(([name]) => name === control.name)?.[1];
  return !stored || stored.includes(value) ? value : undefined;
}

/** @type {(control: Control, text: string) => any} */
function parse({ kind, values, limits, whole, only }, text) {
  if (kind === "toggle") return text === "true" ? true : text === "false" ? false : undefined;
  if (kind === "choice") return values?.find((key) => String(key) === text);
  const numbers = text
    .split(",")
    .map((part) => (/^-?[\d.]+(e[+-]?\d+)?$/.test(part) ? +part : NaN));
  if (numbers.length !== limits.length) return undefined;
  if (!numbers.every((v, i) => v >= limits[i][0] && v <= limits[i][1])) return undefined;
  if (kind === "point" || kind === "vector") return numbers;
  const [value] = numbers;
  return (whole && !Number.isInteger(value)) || (only && !values?.includes(value))
    ? undefined
    : value;
}

/**
 * A control's value for the reader.
 * @param {Control} control
 * @param {any} value
 */
export function inWords({ kind, values, names }, value) {
  if (kind === "toggle") return value ? "on" : "off";
  if (kind === "choice") return names?.[values?.indexOf(value) ?? 0] ?? "";
  return Array.isArray(value) ? `(${value.map((v) => number(v, 4)).join(", ")})` : number(value, 4);
}
