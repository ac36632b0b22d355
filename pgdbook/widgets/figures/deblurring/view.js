import { Chart, extent, fixed, image, note, readouts, row } from "../../js/draw.js";
import { h } from "../../js/draw/tree.js";

/**
 * @typedef {{picture: string, marks: string, error: number, on_a_bound: number}} Frame
 * @typedef {{name: string, frames: Frame[]}} Run
 * @typedef {import("../../js/draw.js").Input<
 *   {k: number, show: "iterate" | "bounds" | "original"},
 *   {runs: Run[]},
 *   {steps: number[], original: string, aspect: number}
 * >} Input
 */

/** @type {import("../../js/draw.js").Color[]} */
const COLORS = ["ink", "green", "purple", "red"];

const TALLEST = 250;

const NOTES = {
  iterate: "The chart and the numbers are for the whole picture.",
  bounds: "Orange pixels are held at black, and blue ones at white.",
  original: "This is the true picture, which the methods never see.",
};

/** @type {(input: Input, run: Run, index: number, width: number) => import("../../js/draw/tree.js").Tree} */
function picture({ state, scene }, { name, frames }, index, width) {
  const frame = frames[scene.steps.indexOf(state.k)];
  const original = state.show === "original";
  const title = original ? "original" : `${name}, $x_{${state.k}}$`;
  const panel = image({
    width: Math.min(width, Math.ceil(TALLEST * scene.aspect)),
    uri: original ? scene.original : frame.picture,
    aspect: scene.aspect,
    title,
    description: `A grey picture: ${title}.`,
    id: `picture-${index}`,
  });
  const under = panel.children.at(-1);
  if (state.show === "bounds" && typeof under === "object") {
    const marks = { href: frame.marks, style: "image-rendering:pixelated" };
    panel.children.push(
      h("image", { ...under.attributes, ...marks, "data-mark": `marks-${index}` }),
    );
  }
  return panel;
}

/** @type {(input: Input, width: number) => Chart} */
function errors({ state, data, scene }, width) {
  const at = scene.steps.indexOf(state.k);
  const curves = data.runs.map(({ frames }) => frames.map(({ error }) => error));
  const chart = new Chart({
    width,
    height: 170,
    x: {
      domain: [0, scene.steps.length - 1],
      ticks: scene.steps.map((k, i) => [i, String(k)]),
      label: "step $k$ (not to scale)",
    },
    y: { domain: extent(curves.flat()), label: "error, in grey levels" },
    description: "Each run's distance from the true picture, at the steps that were kept.",
  });
  chart.vertical(at, { color: "grey", width: 1, opacity: 0.6 });
  curves.forEach((values, i) => {
    const [color, label] = [COLORS[i % COLORS.length], String(data.runs[i].name)];
    chart.curve(null, values, { color, label, width: 1.5, dash: "dot", side: i ? "sw" : "ne" });
    chart.curve(null, values.slice(0, at + 1), { color, dots: true, id: `errors-${i}` });
  });
  return chart;
}

/** @param {Input} input */
export function view(input) {
  const { state, data, scene, width } = input;
  const at = scene.steps.indexOf(state.k);
  // Pictures stay in pairs even on a phone, since they are there to be compared.
  const pictures = data.runs.map((run, i) => picture(input, run, i, Math.floor((width - 16) / 2)));
  const pairs = pictures.flatMap((_, i) =>
    i % 2 ? [] : row(Infinity, ...pictures.slice(i, i + 2)),
  );
  const numbers = data.runs.map(({ name, frames }, i) => ({
    color: COLORS[i % COLORS.length],
    id: `run-${i}`,
    ...(state.show === "bounds"
      ? { label: `${name}: on a bound`, value: `${fixed(100 * frames[at].on_a_bound, 2)}%` }
      : { label: `${name}: error`, value: fixed(frames[at].error, 1) }),
  }));
  return [...pairs, errors(input, width), readouts(numbers), note(NOTES[state.show])];
}
