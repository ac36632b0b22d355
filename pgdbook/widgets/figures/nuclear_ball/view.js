import { Chart, fixed, image, narrow, note, readouts, row } from "../../js/draw.js";

/**
 * @typedef {import("../../js/draw.js").Input<
 *   {radius: number},
 *   {picture: string, kept: number[], rank: number, tau: number},
 *   {picture: string, sigma: number[], norm: number, steps: number[]}
 * >} Input
 */

/** @type {(input: Input, width: number, height: number) => Chart} */
function spectrum({ data, scene }, width, height) {
  const { sigma } = scene;
  const top = 1.08 * sigma[0];
  const chart = new Chart({
    width,
    height,
    x: { domain: [0.3, sigma.length + 0.7], label: "index $i$", whole: true },
    y: { domain: [0, top], label: "singular values of $Y$, and in green those of $P(Y)$" },
    description: "The singular values of $Y$. The parts above the level $τ$ are those of $P(Y)$.",
  });
  const sunk = sigma.map((value, i) => value - data.kept[i]);
  chart.bars(null, sunk, { color: "grey", fill: 0.4 });
  const [left, right] = chart.x.domain;
  const water = [
    [left, 0],
    [right, 0],
    [right, data.tau],
    [left, data.tau],
  ];
  chart.region(water, { color: "blue", fill: 0.17, width: 0 });
  chart.bars(null, sigma, { base: sunk, color: "green", id: "kept" });
  chart.horizontal(data.tau, { color: "blue", width: 2, label: "$τ$", at: 0.96, id: "level" });
  if (data.rank) {
    const label = `rank ${data.rank}`;
    chart.vertical(data.rank + 0.5, { dash: true, width: 1, label, at: 0.8 });
  }
  return chart;
}

/** @type {(input: Input, width: number, height: number) => Chart} */
function ranks({ state, data, scene }, width, height) {
  const { steps, norm } = scene;
  const end = 1.12 * norm;
  const chart = new Chart({
    width,
    height,
    x: {
      domain: [0, end],
      label: "radius $r$",
      ticks: [0, norm / 2, norm].map((r) => [r, `${r}`]),
    },
    y: { domain: [0, steps.length + 1], label: "rank of $P(Y)$", whole: true },
    description: "The rank of the projection at this radius and at every larger one.",
  });
  const even = [
    [0, 0],
    [norm, steps.length],
  ];
  chart.line(even, {
    color: "grey",
    dash: "dot",
    width: 1.5,
    label: "proportional to $r$",
    side: "nw",
    at: 0.55,
  });
  // Only the stairs already descended are drawn, so that the rest can be predicted.
  const stairs = steps.slice(data.rank).flatMap((radius, i) => [
    [radius, data.rank + i],
    [radius, data.rank + i + 1],
  ]);
  const here = [state.radius, data.rank];
  chart.line([here, ...stairs, [end, steps.length]], { color: "green", id: "stairs" });
  chart.handle("radius", here, { axis: "x", color: "green", size: 5 });
  return chart;
}

/** @param {Input} input */
function story({ state, data, scene }) {
  const size = scene.sigma.length;
  if (state.radius >= scene.norm)
    return "$Y$ is in the ball, so nothing is lowered and $P(Y) = Y$.";
  if (!data.rank) return "The ball is the single point 0, and every singular value becomes zero.";
  const share = Math.round((100 * state.radius) / scene.norm);
  return (
    `The projection keeps ${share}% of the nuclear norm and ${Math.round((100 * data.rank) / size)}% of the rank. ` +
    "Blue entries are positive, orange ones negative."
  );
}

/** @param {Input} input */
export function view(input) {
  const { state, data, scene, width } = input;
  const size = scene.sigma.length;
  /** @param {number} side */
  const pictures = (side) =>
    [
      { uri: scene.picture, title: `$Y$, of rank ${size}`, id: "matrix" },
      { uri: data.picture, title: `$P(Y)$, of rank ${data.rank}`, id: "projection" },
    ].map((picture) =>
      image({
        ...picture,
        width: side,
        pixelated: true,
        description: `The entries of ${picture.title}.`,
      }),
    );
  let panels;
  if (narrow(width)) {
    const pair = row(Infinity, ...pictures(Math.floor(width / 2) - 8));
    panels = [pair, spectrum(input, width, 220), ranks(input, width, 190)];
  } else {
    const side = Math.min(Math.floor(0.28 * width), 180);
    const first = row(width, ...pictures(side), ranks(input, width - 2 * side - 32, side + 24));
    panels = [first, spectrum(input, width, 236)];
  }
  return [
    ...panels,
    readouts([
      { label: "$‖Y‖_∗$", value: `${scene.norm}` },
      {
        label: "$‖P(Y)‖_∗$",
        value: `${Math.min(state.radius, scene.norm)}`,
        color: "green",
        id: "norm",
      },
      { label: "threshold $τ$", value: fixed(data.tau, 3), color: "blue", id: "tau" },
    ]),
    note(story(input)),
  ];
}
