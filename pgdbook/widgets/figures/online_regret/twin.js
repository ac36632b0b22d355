/**
 * @param {{c: number, slopes: string}} state
 * @param {{sequences: Record<string, number[]>, diameter: number}} scene
 */
export function compute({ c, slopes }, { sequences, diameter }) {
  const [regret, leader] = [[0], [0]];
  let [x, total, loss, leaderLoss] = [0, 0, 0, 0];
  const points = sequences[slopes].map((slope, k) => {
    const played = x;
    loss += slope * played;
    leaderLoss -= slope * Math.sign(total);
    total += slope;
    regret.push(loss + Math.abs(total));
    leader.push(leaderLoss + Math.abs(total));
    x = Math.min(1, Math.max(-1, x - ((c * diameter) / Math.sqrt(k + 1)) * slope));
    return played;
  });
  const bound = regret.map((_, K) => (1 / (2 * c) + c) * diameter * Math.sqrt(K));
  return { points, regret, leader, bound };
}
