/** Numbers and short formulae as text. Between dollar signs, letters slant and _ and ^ work. */
import { h } from "./tree.js";

/** @typedef {{text: string, style: "word" | "symbol" | "variable", shift: number}} Run */

/**
 * @param {string} source Such as "the gap $f(x_{k+1}) − f^*$".
 * @returns {Run[]}
 */
function parse(source) {
  /** @type {Run[]} */
  const runs = [];
  /** @type {(text: string, shift: number) => void} */
  const addMaths = (text, shift) => {
    for (const [piece, upright, letters] of text
      .replaceAll("-", "−")
      .matchAll(/(min|max|log|prox|rank)|([A-Za-zα-ωℓ])|[^A-Za-zα-ωℓ]+/g)) {
      runs.push({ text: piece, style: letters && !upright ? "variable" : "symbol", shift });
    }
  };
  source.split("$").forEach((part, i) => {
    if (i % 2 === 0) {
      if (part) runs.push({ text: part, style: "word", shift: 0 });
      return;
    }
    for (const [plain, mark, group, single] of part.matchAll(/([_^])(?:\{(.*?)\}|(.))|[^_^]+/g)) {
      const script = group ?? single;
      if (!mark) addMaths(plain, 0);
      else if (script === "*")
        addMaths("*", 0); // The glyph is raised already.
      else addMaths(script, mark === "_" ? 1 : -1);
    }
  });
  return runs;
}

/** @param {string} source The text as a screen reader should get it. */
export function plainText(source) {
  return parse(source)
    .map((run) => (run.shift < 0 && run.text !== "+" ? "^" : "") + run.text)
    .join("");
}

/** @param {string} source */
export function htmlText(source) {
  return parse(source).map(({ text, style, shift }) => {
    if (style === "word") return text;
    const tag = ["sup", "span", "sub"][shift + 1];
    return h(tag, { class: `pgd-${style}` }, text.replaceAll(" ", "\u00a0"));
  });
}

/** @type {(run: Run, size: number) => number} */
const sizeOf = (run, size) => size * (run.style === "word" ? 1 : 1.2) * (run.shift ? 0.72 : 1);

/**
 * The children of an SVG text element.
 * @param {string} source
 * @param {number} size
 */
export function svgText(source, size) {
  let level = 0;
  return parse(source).map((run) => {
    if (run.style === "word" && level === 0) return run.text;
    const target = run.shift * size * (run.shift > 0 ? 0.25 : 0.42);
    const dy = target === level ? null : (target - level).toFixed(1);
    level = target;
    const fontSize = sizeOf(run, size).toFixed(1);
    return h("tspan", { class: `pgd-${run.style}`, dy, "font-size": fontSize }, run.text);
  });
}

/** @type {[RegExp, number, number][]} Widths in ems: of words (Arial) and of maths (Times). */
const WIDTHS = [
  [/[ .,:;'|!ijltfI/]/, 0.29, 0.29],
  [/[()[\]r-]/, 0.34, 0.37],
  [/[mwMW%]/, 0.88, 0.85],
  [/[A-Z]/, 0.72, 0.7],
  [/[a-z0-9α-ω*‖]/, 0.56, 0.51],
  [/[−+=<>×≤≥≈]/, 0.59, 0.62],
];

/**
 * An estimate of the text's width. Measuring would need a browser, and the still has none.
 * @param {string} source
 * @param {number} size
 */
export function textWidth(source, size) {
  let total = 0;
  for (const run of parse(source)) {
    for (const character of run.text) {
      const row = WIDTHS.find(([pattern]) => pattern.test(character));
      total += sizeOf(run, size) * (row ? row[run.style === "word" ? 1 : 2] : 0.85);
    }
  }
  return total;
}

/** @param {number} exponent */
export function powerOfTen(exponent) {
  const raised = [...String(exponent)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)]));
  return `10${raised.join("")}`;
}

/**
 * A number to so many significant digits, short at any magnitude: 0.125, −3, 4.2×10⁻⁹, ∞.
 * @param {number} value
 * @param {number} [digits]
 */
export function number(value, digits = 3) {
  if (Number.isNaN(value)) return "undefined";
  const [sign, size] = [value < 0 ? "−" : "", Math.abs(value)];
  if (size === Infinity) return `${sign}∞`;
  if (size === 0 || (size >= 1e-4 && size < 1e6)) {
    return sign + (size >= 10 ** digits ? Math.round(size) : Number(size.toPrecision(digits)));
  }
  const [mantissa, exponent] = size.toExponential(Math.min(digits, 2) - 1).split("e");
  const factor = Number(mantissa) === 1 ? "" : `${mantissa}×`;
  return sign + factor + powerOfTen(Number(exponent));
}

/**
 * A number to so many decimals, never −0.00, and short if it is huge.
 * @param {number} value
 * @param {number} [decimals]
 */
export function fixed(value, decimals = 2) {
  if (!(Math.abs(value) < 1e5)) return number(value);
  const digits = Math.abs(value).toFixed(decimals);
  return (value < 0 && Number(digits) > 0 ? "−" : "") + digits;
}

/**
 * @param {number[]} point
 * @param {number} [decimals]
 */
export function coordinates(point, decimals = 2) {
  return `(${point.map((value) => fixed(value, decimals)).join(", ")})`;
}
