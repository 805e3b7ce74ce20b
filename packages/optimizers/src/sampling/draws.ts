// Random points of the simplex, by Paolella's (2017) equations (9), (10), (14) and (15).
import { type Matrix, matrix } from "@tailfolio/core-linalg";
import { type Distribution, type Random, sampleQuantile } from "@tailfolio/core-stats";

/** Uniform on the simplex, or uniforms raised to a power and normalised: near 1/N at 1, toward the corners above it. */
export type Draw = "uniform" | number;

/** How many candidates to take from each kind of draw. */
export type Mixture = readonly (readonly [Draw, number])[];

/** Beyond this a t law is as good as normal. */
const MOST_TAIL_INDEX = 30;

/** Each row sums to 1. A longer draw from the same stream starts with the same rows. */
export function drawSimplex(draw: Draw, count: number, assets: number, random: Random): Matrix {
  const points = matrix(count, assets);
  const { data } = points;
  for (let first = 0; first < data.length; first += assets) {
    const end = first + assets;
    let largest = 0;
    let total = 0;
    for (let i = first; i < end; i++) if ((data[i] = random.uniform()) > largest) largest = data[i];
    // Relative to the largest, no power can make them all underflow.
    const scale = 1 / largest;
    for (let i = first; i < end; i++)
      total += data[i] = draw === "uniform" ? -Math.log(data[i]) : power(data[i] * scale, draw);
    for (let i = first; i < end; i++) data[i] /= total;
  }
  return points;
}

/** Whole powers by squaring, which is several times faster than the general routine. */
function power(base: number, exponent: number): number {
  if ((exponent | 0) !== exponent) return base ** exponent;
  let result = 1;
  for (let bits = exponent | 0; bits > 0; bits >>= 1, base *= base) if (bits & 1) result *= base;
  return result;
}

/** Heavy tails call for corners, thin ones for diversification, and assets whose tails differ for a uniform search. */
export function dataDrivenMixture(assets: readonly Distribution[], samples: number, exponent: number): Mixture {
  const indices = assets.map(tailIndexOf);
  const clamp = (share: number): number => Math.min(Math.max(share, 0), 1);
  const cornerShare = clamp((12 - sampleQuantile(indices, 0.5)) / 10);
  const uniformShare = clamp(0.1 + (sampleQuantile(indices, 0.75) - sampleQuantile(indices, 0.25)) / 3);
  const uniform = Math.round(samples * uniformShare);
  const corner = Math.round((samples - uniform) * cornerShare);
  return [
    ["uniform", uniform],
    [exponent, corner],
    [1, samples - uniform - corner],
  ];
}

/** A law that states no tail index gets that of the Student t with its kurtosis. */
export function tailIndexOf(law: Distribution): number {
  const index = law.tailIndex ?? (law.kurtosis > 3 ? 4 + 6 / (law.kurtosis - 3) : Infinity);
  return Math.min(index, MOST_TAIL_INDEX);
}
