import { fastExp } from "./fast-exp.js";
import { LOG_ROOT_TWO_PI, upperGamma } from "./special-functions.js";

const NODES_PER_UNIT = 64;
const TABLE_REACH = 9;
/** Φ and φ at -k / 64, in pairs. */
let table: Float64Array | undefined;

export function normalDensity(z: number): number {
  return fastExp(-0.5 * z * z - LOG_ROOT_TWO_PI);
}

/** Φ(z), to about 14 significant digits in the lower tail. */
export function normalCdf(z: number): number {
  return z > 0 ? 1 - lowerTail(-z) : lowerTail(z);
}

const exactLowerTail = (z: number): number => 0.5 * upperGamma(0.5, 0.5 * z * z);

/** Mixtures and Markov chains call this millions of times, so it is a Taylor step from a table, with no exponential. */
function lowerTail(z: number): number {
  if (!(z > -TABLE_REACH)) return exactLowerTail(z);
  table ??= new Float64Array(2 * (TABLE_REACH * NODES_PER_UNIT + 1)).map((_, k) =>
    (k % 2 === 0 ? exactLowerTail : normalDensity)(-(k >> 1) / NODES_PER_UNIT),
  );
  const k = (0.5 - z * NODES_PER_UNIT) | 0;
  const x = k / NODES_PER_UNIT;
  const h = z + x;
  const s = x * x;
  // The derivatives of φ at -x are φ(x) times the Hermite polynomials in x.
  const high = x * (s * (s - 10) + 15) * (1 / 720) + h * (s * (s * (s - 15) + 45) - 15) * (1 / 5040);
  const middle = x * (s - 3) * (1 / 24) + h * ((s * (s - 6) + 3) * (1 / 120) + h * high);
  return table[2 * k] + table[2 * k + 1] * h * (1 + h * (0.5 * x + h * ((s - 1) * (1 / 6) + h * middle)));
}

/** Φ⁻¹(p): Abramowitz and Stegun's 26.2.23, polished by Halley's method. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p === 0.5) return 0;
  if (p === 0) return -Infinity;
  const t = Math.sqrt(-2 * Math.log(p));
  let z = (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t;
  for (let step = 0; step < 2; step++) {
    const newton = (normalCdf(z) - p) / normalDensity(z);
    z -= newton / (1 + 0.5 * z * newton);
  }
  return z;
}
