const STEPS = 120;

/** @param {{beta: number, kappa: number}} state */
export function compute({ beta, kappa }) {
  const [shrink, root] = [1 - 1 / kappa, Math.sqrt(kappa)];
  const q = (root - 1) / (root + 1);

  /** @param {number} momentum */
  function iterates(momentum) {
    const xs = [1];
    for (let [k, y] = [0, 1]; k < STEPS; k++) {
      xs.push(shrink * y);
      y = xs[k + 1] + momentum * (xs[k + 1] - xs[k]);
    }
    return xs;
  }

  /** @param {number} momentum */
  function factor(momentum) {
    const product = shrink * momentum;
    const middle = (shrink + product) / 2;
    const discriminant = middle ** 2 - product;
    return discriminant > 1e-14 ? middle + Math.sqrt(discriminant) : Math.sqrt(product);
  }

  const betas = [
    ...Array.from({ length: 41 }, (_, i) => q * (1 - (1 - i / 40) ** 2)),
    ...Array.from({ length: 10 }, (_, i) => q + ((1 - q) * (i + 1)) / 10),
  ];
  return {
    iterates: iterates(beta),
    plain: iterates(0),
    factor: factor(beta),
    curve: betas.map((momentum) => [momentum, factor(momentum)]),
    q,
    best: 1 - 1 / root,
  };
}
