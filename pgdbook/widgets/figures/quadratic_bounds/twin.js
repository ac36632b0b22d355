/**
 * @param {{x: number, mu: number, L: number}} state
 * @param {{ripple: number, grid: number[], values: number[]}} scene
 */
export function compute({ x, mu, L }, { ripple, grid, values }) {
  const value = x * x + ripple * (1 - Math.cos(x));
  const slope = 2 * x + ripple * Math.sin(x);
  const model = (/** @type {number} */ curvature) =>
    grid.map((z) => value + slope * (z - x) + (curvature * (z - x) ** 2) / 2);
  const tangent = model(0);
  const quotients = grid.map((z, i) =>
    Math.abs(z - x) < 1e-4
      ? 2 + ripple * Math.cos(x)
      : (values[i] - tangent[i]) / ((z - x) ** 2 / 2),
  );
  return {
    value,
    slope,
    tangent,
    lower: model(mu),
    upper: model(L),
    quotients,
    least: Math.min(...quotients),
    most: Math.max(...quotients),
  };
}
