import { fromClosedForm } from "./closed-form.js";
import { quantileByNewton, rememberingLast } from "./continuous.js";
import type { ContinuousDistribution } from "./distribution.js";

/** Panels of equal width in asinh x: fine at the centre, and out to 80,000 in the tails. */
const [PANELS, WIDTH] = [480, 0.05];
/** Gauss and Legendre's rule of four points, on (0, 1). */
const NODES = [0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970263];
const WEIGHTS = [0.17392742256872692, 0.3260725774312731, 0.3260725774312731, 0.17392742256872692];
const ORDERS = 5;

/**
 * A law known by its density, whose spread should be near 1. Its truncated moments are tabulated by quadrature, to about
 * twelve digits where the density is smooth and five where it has a kink. Whatever is `known` is used as it is.
 */
export function fromDensity(
  density: (x: number) => number,
  known: Partial<Pick<ContinuousDistribution, "mean" | "variance" | "cdf" | "quantile" | "tailIndex">> = {},
): ContinuousDistribution {
  const edge = (panel: number): number => (panel - PANELS / 2) * WIDTH;
  let mass = 1;
  const accumulate = (from: number, width: number, sums: Float64Array, at: number, orders: number): void => {
    for (let node = 0; node < NODES.length; node++) {
      const x = Math.sinh(from + width * NODES[node]);
      // Far out, a formula for a density often comes to Infinity over Infinity.
      let term = (density(x) || 0) * Math.sqrt(1 + x * x) * ((width * WEIGHTS[node]) / mass);
      for (let order = 0; order < orders; order++, term *= x) sums[at + order] += term;
    }
  };
  const table = new Float64Array(ORDERS * (PANELS + 1));
  for (let panel = 0, at = ORDERS; panel < PANELS; panel++, at += ORDERS) {
    table.copyWithin(at, at - ORDERS, at);
    accumulate(edge(panel), WIDTH, table, at, ORDERS);
  }
  // What a kink costs the total would otherwise all land in the upper tail.
  mass = table[PANELS * ORDERS];
  for (let k = 0; k < table.length; k++) table[k] /= mass;
  const [, mean, second, third, fourth] = table.subarray(-ORDERS);
  const variance = second - mean * mean;
  const { tailIndex = Infinity } = known;
  const skewness = (third - 3 * mean * variance - mean * mean * mean) / (variance * Math.sqrt(variance));
  const central = fourth - 4 * mean * third + mean * mean * (6 * second - 3 * mean * mean);
  const rest = new Float64Array(3);
  const law = fromClosedForm({
    mean: known.mean ?? mean,
    variance: known.variance ?? variance,
    skewness: tailIndex > 3 || Math.abs(skewness) < 1e-6 ? skewness : skewness * Infinity,
    kurtosis: tailIndex > 4 ? central / (variance * variance) : Infinity,
    tailIndex: known.tailIndex,
    density: (x) => density(x) || 0,
    momentBelow(order, x) {
      if (order === 0 && known.cdf) return known.cdf(x);
      const u = Math.min(Math.max(Math.asinh(x), edge(0)), edge(PANELS));
      const panel = Math.min(Math.floor(u / WIDTH + PANELS / 2), PANELS - 1);
      accumulate(edge(panel), u - edge(panel), rest.fill(0), 0, order + 1);
      return table[panel * ORDERS + order] + rest[order];
    },
  });
  const search = (p: number): number => {
    let low = 0;
    for (let high = PANELS; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (table[middle * ORDERS] <= p) low = middle;
      else high = middle;
    }
    const share = (p - table[low * ORDERS]) / (table[(low + 1) * ORDERS] - table[low * ORDERS]);
    return quantileByNewton(law, p, Math.sinh(edge(low + Math.min(share || 0, 1))));
  };
  return Object.assign(law, { quantile: known.quantile ?? rememberingLast(search) });
}
