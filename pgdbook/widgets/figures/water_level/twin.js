import { simplex, threshold } from "../../js/twin.js";

const TRIALS = 8;

/** @param {{total: number, y: number[]}} state */
export function compute({ total, y }) {
  /** @param {number} level */
  const dry = (level) => y.reduce((sum, height) => sum + Math.max(height - level, 0), 0);
  const trials = [];
  let [low, high] = [Math.max(...y) - total, Math.max(...y)];
  while (trials.length < TRIALS) {
    const middle = (low + high) / 2;
    const rises = dry(middle) > total;
    trials.push({ low, high, middle, dry: dry(middle), rises });
    [low, high] = rises ? [middle, high] : [low, middle];
  }
  return {
    tau: threshold(y, total),
    nearest: simplex(total)(y),
    trials,
    graph: [-4, ...[...y].sort((a, b) => a - b), 2].map((level) => [dry(level), level]),
  };
}
