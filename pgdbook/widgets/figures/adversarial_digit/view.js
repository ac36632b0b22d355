import { Chart, extent, fixed, image, note, readouts, row } from "../../js/draw.js";
import { h } from "../../js/draw/tree.js";

/**
 * @typedef {{name: string, aspect: number, pictures: string[], changes: string[], sizes: number[],
 *   scores: number[][], answers: number[]}} Attack
 * @typedef {import("../../js/draw.js").Input<
 *   {radius: number, attack: string}, {attacks: Attack[]}, {radii: number[]}
 * >} Input
 */

const TALLEST = 150;

/** @type {(attack: Attack, at: number, width: number) => import("../../js/draw/tree.js").Tree} */
function pictures(attack, at, width) {
  const { aspect } = attack;
  const each = Math.min(Math.floor((width - 32) / 3), Math.ceil(TALLEST * aspect));
  const panels = [
    ["original", attack.pictures[0], "The original image."],
    ["change", attack.changes[at], "The change that the attack makes to each pixel."],
    ["result", attack.pictures[at], "The image after the attack."],
  ].map(([title, uri, description]) => {
    const panel = image({
      width: each,
      uri,
      aspect,
      title,
      description,
      pixelated: true,
      id: title,
    });
    // A frame, because white pixels would merge with the page.
    const frame = { x: 0.5, y: 24.5, width: each - 1, height: Math.round(each / aspect) - 1 };
    panel.children.push(h("rect", { ...frame, class: "pgd-axis", fill: "none" }));
    return panel;
  });
  return row(Infinity, ...panels);
}

/** @type {(attack: Attack, at: number, width: number) => Chart} */
function scores(attack, at, width) {
  const values = attack.scores[at];
  const chart = new Chart({
    width,
    height: 210,
    x: {
      domain: [-0.6, values.length - 0.4],
      ticks: values.map((_, i) => [i, String(i)]),
      label: "digit",
    },
    y: {
      domain: extent([0, ...attack.scores.flat()]),
      label: "score (circles: before the attack)",
    },
    description: "The classifier’s score for each digit, before and after the attack.",
  });
  values.forEach((value, i) => {
    const color = i === attack.answers[0] ? "blue" : i === attack.answers[at] ? "red" : "grey";
    chart.bars([i], [value], { color, fill: color === "grey" ? 0.4 : 0.85, id: `score-${i}` });
  });
  chart.dots(
    attack.scores[0].map((value, i) => [i, value]),
    { shape: "ring", id: "before" },
  );
  return chart;
}

/** @param {Input} input */
export function view({ state, data, scene, width }) {
  const attack = data.attacks.find(({ name }) => name === state.attack) ?? data.attacks[0];
  const at = scene.radii.indexOf(state.radius);
  const [before, after] = [attack.answers[0], attack.answers[at]];
  const verdict =
    before === after ? `is still ${before}` : `has changed from ${before} to ${after}`;
  return [
    pictures(attack, at, width),
    scores(attack, at, width),
    readouts([
      {
        label: "answer",
        value: String(after),
        color: before === after ? "blue" : "red",
        id: "answer",
      },
      { label: "largest change of a pixel", value: fixed(attack.sizes[at], 2), id: "size" },
    ]),
    note(
      at
        ? `Orange pixels get darker, and blue ones lighter. The answer ${verdict}.`
        : "With radius 0, no pixel may change.",
    ),
  ];
}
