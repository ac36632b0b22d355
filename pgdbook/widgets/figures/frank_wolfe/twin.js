import { between, box, dot, iterate, quadratic, subtract } from "../../js/twin.js";

/**
 * @param {{centre: number[], start: number[]}} state
 * @param {{Q: number[][], steps: number, solving_steps: number, tie: number, squared_diameter: number}} scene
 */
export function compute({ centre, start }, { Q, steps, solving_steps, tie, squared_diameter }) {
  const project = box(-1, 1);
  const f = quadratic({ Q, c: Q.map((row) => -dot(row, centre)), constant: 0 });
  const x_star = iterate(f, project, centre, 1, solving_steps)[solving_steps];
  const iterates = [project(start)];
  const answers = [];
  const certificates = [];
  for (let k = 0; k <= steps; k++) {
    const x = iterates[k];
    const g = f.gradient(x);
    const s = g.map((entry) => (entry > tie ? -1 : 1));
    answers.push(s);
    certificates.push(dot(g, subtract(x, s)));
    if (k < steps) iterates.push(between(x, s, 2 / (k + 2)));
  }
  return {
    iterates,
    answers,
    certificates,
    gaps: iterates.map((x) => f.value(x) - f.value(x_star)),
    bound: Array.from({ length: steps }, (_, i) => (2 * squared_diameter) / (i + 3)),
    x_star,
    last: steps,
  };
}
