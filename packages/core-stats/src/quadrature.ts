const REACH = 4;
const MAX_HALVINGS = 9;

/**
 * The integral of a smooth `f` from `lower` to `upper`, either of which may be infinite, by double-exponential
 * quadrature (Takahasi and Mori 1974). The ends may be singular. On an infinite range, `f` should vary on a scale near 1.
 */
export function integrate(f: (x: number) => number, lower: number, upper: number, tolerance = 1e-10): number {
  if (lower === -Infinity && upper === Infinity)
    return integrate(f, lower, 0, tolerance) + integrate(f, 0, upper, tolerance);
  if (lower === -Infinity) return integrate((x) => f(-x), -upper, Infinity, tolerance);
  const term = (t: number): number => {
    const growth = Math.exp((Math.PI / 2) * Math.sinh(t));
    const slope = (Math.PI / 2) * Math.cosh(t);
    if (upper === Infinity) return f(lower + growth) * growth * slope;
    const share = 1 / (1 + Math.max(growth, 1 / growth) ** 2);
    const x = t < 0 ? lower + (upper - lower) * share : upper - (upper - lower) * share;
    return x > lower && x < upper ? f(x) * (upper - lower) * 2 * share * (1 - share) * slope : 0;
  };
  let step = 0.5;
  let total = 0;
  for (let t = -REACH; t <= REACH; t += step) total += term(t);
  for (let halving = 0; halving < MAX_HALVINGS; halving++) {
    const coarse = total * step;
    for (let t = step / 2 - REACH; t < REACH; t += step) total += term(t);
    step /= 2;
    if (halving > 0 && Math.abs(total * step - coarse) <= tolerance * Math.abs(coarse)) break;
  }
  return total * step;
}
