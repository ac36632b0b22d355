import { Chart, clamp, extent, narrow, note, number, readouts, row, split } from "../../js/draw.js";
import { text } from "../../js/draw/labels.js";
import { trace } from "../../js/draw/panel.js";
import { textWidth } from "../../js/draw/text.js";
import { h } from "../../js/draw/tree.js";

/**
 * @typedef {{name: string, solutions: number[][], l1_norms: number[], l2_norms: number[],
 *   settled: boolean[]}} Path
 * @typedef {{radii: number[], names: string[], solutions: number[][], at: number,
 *   domain: number[]}} Shown
 */

const MOST_LABELS = 12;
const LINE = 15; // The height of a name, in pixels.

/** @type {(value: number) => import("../../js/draw.js").Color} */
const colorOf = (value) => (value > 0 ? "blue" : value < 0 ? "orange" : "grey");

/** @type {(name: string) => string} */
const short = (name) => (name.length > 16 ? `${name.slice(0, 15)}…` : name);

/**
 * Names in the margin, each joined to its curve's end. Among ten curves, one placed merely nearby
 * would be ambiguous.
 * @type {(chart: Chart, shown: Shown) => void}
 */
function nameTheEnds(chart, { radii, names, solutions, at }) {
  const { right, bottom, top } = chart.box;
  const ends = solutions[radii.length - 1]
    .map((value, i) => ({ i, y: chart.pixel([radii[0], value])[1] }))
    .sort((a, b) => a.y - b.y);
  // Pushing names apart downwards, and upwards, each keeps them apart. So does the mean of the two.
  const down = ends.map((_, n) =>
    Math.max(...ends.slice(0, n + 1).map(({ y }, m) => y + (n - m) * LINE)),
  );
  const up = ends.map((_, n) => Math.min(...ends.slice(n).map(({ y }, m) => y - m * LINE)));
  ends.forEach(({ i, y }, n) => {
    const level = clamp(
      (down[n] + up[n]) / 2,
      top + n * LINE,
      bottom - (ends.length - 1 - n) * LINE,
    );
    chart.axes.push(
      h(
        "g",
        { class: `pgd-${colorOf(solutions[at][i])}` },
        h("path", {
          class: "pgd-leader",
          d: trace([
            [right + 2, y],
            [right + 13, level],
          ]),
        }),
        text(names[i], [right + 16, level + 4], { class: "pgd-label", anchor: "start", size: 12 }),
      ),
    );
  });
}

/** @type {(shown: Shown, width: number, height: number) => Chart} */
function paths(shown, width, height) {
  const { radii, names, solutions, at, domain } = shown;
  const named = names.length <= MOST_LABELS;
  const margin = named ? 8 + Math.ceil(Math.max(...names.map((name) => textWidth(name, 12)))) : 0;
  const chart = new Chart({
    width: width - margin,
    height,
    x: { domain: [radii[0], radii[radii.length - 1]], label: "radius $r$" },
    y: { domain, label: "the solution for each radius" },
    description: "Each coefficient against the radius. A vertical line marks the present radius.",
  });
  chart.width = width;
  if (named) nameTheEnds(chart, shown);
  const x = solutions[at];
  chart.vertical(radii[at], { color: "ink", width: 1, opacity: 0.6 });
  chart.handle("radius", [radii[at], 0.96 * domain[0] + 0.04 * domain[1]], {
    axis: "x",
    id: "radius",
  });
  names.forEach((_, i) => {
    const [values, color] = [solutions.map((solution) => solution[i]), colorOf(x[i])];
    chart.curve(radii, values, { color, width: 1.4, opacity: 0.65 });
    if (x[i] === 0) return;
    chart.curve(radii, values.slice(0, at + 1), { color, width: 2.2, id: `path-${i}` });
    chart.point([radii[at], x[i]], { color, size: 3.5 });
  });
  return chart;
}

/** @type {(shown: Shown, width: number, height: number) => Chart} */
function bars({ radii, names, solutions, at, domain }, width, height) {
  const chart = new Chart({
    width,
    height,
    x: { domain, label: "coefficient" },
    y: {
      domain: [0.5 - names.length, 0.5],
      ticks: names.map((name, i) => [-i, name]),
      label: `at $r = ${number(radii[at], 4)}$`,
    },
    description: "A bar for each coefficient at the present radius. A ring marks an exact zero.",
  });
  chart.vertical(0, { color: "grey", width: 1 });
  solutions[at].forEach((value, i) => {
    const color = colorOf(value);
    if (value === 0) return chart.point([0, -i], { color, shape: "ring", size: 3, id: `bar-${i}` });
    const bar = [
      [value, 0.3 - i],
      [value, -0.3 - i],
      [0, -0.3 - i],
      [0, 0.3 - i],
    ];
    chart.region(bar, { color, fill: 0.85, width: 0, id: `bar-${i}` });
    if (names.length > MOST_LABELS) return;
    chart.label([0, -i], number(value, 3), { color, side: value > 0 ? "w" : "e" });
  });
  return chart;
}

/** @type {(shown: Shown, settled: boolean) => string} */
function story({ names, solutions, at }, settled) {
  const x = solutions[at];
  if (x.every((value) => value === 0)) return "Every coefficient is zero.";
  const before = solutions[Math.max(at - 1, 0)];
  const entered = names.filter((_, i) => x[i] !== 0 && before[i] === 0);
  const left = names.filter((_, i) => x[i] === 0 && solutions.slice(0, at).some((z) => z[i] !== 0));
  /** @type {(list: string[]) => string} */
  const listed = (list) => (list.length > 3 ? `${list.length} variables` : list.join(", "));
  if (left.length) return `Back at zero, and so no longer selected: ${listed(left)}.`;
  if (entered.length) return `Just entered: ${listed(entered)}.`;
  if (settled && at < solutions.length - 1) return "From here on, a larger ball changes nothing.";
  return x.includes(0)
    ? "In the bar chart, a small open circle marks a coefficient that is exactly zero."
    : "No coefficient is zero.";
}

/**
 * @param {import("../../js/draw.js").Input<
 *   {radius: number, path: string}, {paths: Path[]}, {radii: number[], names: string[]}
 * >} input
 */
export function view({ state, data, scene, width }) {
  const path = data.paths.find(({ name }) => name === state.path) ?? data.paths[0];
  const at = scene.radii.indexOf(state.radius);
  const ends = data.paths.flatMap(({ solutions }) =>
    solutions.flatMap((x) => [Math.min(0, ...x), Math.max(0, ...x)]),
  );
  const [low, high] = extent(ends);
  const shown = {
    radii: scene.radii,
    names: scene.names.map((name) => short(String(name))),
    solutions: path.solutions,
    at,
    domain: [low - 0.06 * (high - low), high],
  };
  const [left, right] = split(width, [2, 1]);
  const nonzero = path.solutions[at].filter((value) => value !== 0).length;
  return [
    row(
      width,
      paths(shown, left, narrow(width) ? 280 : 350),
      bars(shown, right, narrow(width) ? 280 : 350),
    ),
    readouts([
      { label: "nonzero", value: `${nonzero} of ${shown.names.length}`, id: "nonzero" },
      { label: "$‖x‖_1$", value: path.l1_norms[at], id: "l1" },
      { label: "$‖x‖_2$", value: path.l2_norms[at], id: "l2" },
    ]),
    note(story(shown, path.settled[at])),
  ];
}
