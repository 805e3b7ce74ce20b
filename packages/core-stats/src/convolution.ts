import type { Vector } from "@tailfolio/core-linalg";

/** Room for a transform. The cosines and sines of the pass that joins blocks of `half` entries start at `half`. */
interface Plan {
  readonly cosines: Vector;
  readonly sines: Vector;
  readonly real: Vector;
  readonly imaginary: Vector;
}

/** By size, since one likelihood alternates between two. Together they take under twice the largest. */
const plans = /* @__PURE__ */ new Map<number, Plan>();

function planFor(size: number): Plan {
  const known = plans.get(size);
  if (known) return known;
  const angles = new Float64Array(size).map((_, k) => k && Math.PI * (k / (1 << (31 - Math.clz32(k))) - 1));
  const [real, imaginary] = [new Float64Array(size), new Float64Array(size)];
  const plan = { cosines: angles.map(Math.cos), sines: angles.map(Math.sin), real, imaginary };
  plans.set(size, plan);
  return plan;
}

/**
 * Entry t is the sum of a[k] b[t - k], for every t that has a term, by the fast Fourier transform. The error is that of
 * rounding in the largest entries. With `from`, only the entries from there to the end of the longer factor are right,
 * and the transform is shorter.
 */
export function convolve(a: Vector, b: Vector, from = 0): Vector {
  const length = Math.max(a.length + b.length - 1 - Math.max(from, 0), a.length, b.length);
  const size = Math.max(1 << (32 - Math.clz32(length - 1)), 2);
  const work = planFor(size);
  const { real, imaginary } = work;
  const [normA, normB] = [norm(a), norm(b)];
  const result = new Float64Array(length);
  if (normA === 0 || normB === 0) return result;
  // The imaginary part of (a + i b) convolved with itself is twice the answer. The two are scaled alike, or one would drown.
  real.fill(0).set(a);
  imaginary.fill(0);
  for (let k = 0, ratio = normA / normB; k < b.length; k++) imaginary[k] = b[k] * ratio;
  // The transform leaves its entries in bit-reversed order, which squaring does not mind and the inverse expects.
  for (let half = size >> 1; half > 0; half >>= 1) split(work, half);
  for (let k = 0; k < size; k++) {
    const x = real[k],
      y = imaginary[k];
    real[k] = x * x - y * y;
    imaginary[k] = 2 * x * y;
  }
  for (let half = 1; half < size; half <<= 1) join(work, half);
  for (let k = 0, factor = normB / (2 * size * normA); k < length; k++) result[k] = factor * imaginary[k];
  return result;
}

function norm(values: Vector): number {
  let squares = 0;
  for (let k = 0; k < values.length; k++) squares += values[k] * values[k];
  return Math.sqrt(squares);
}

/** One pass of Gentleman and Sande's transform. */
function split({ real, imaginary, cosines, sines }: Plan, half: number): void {
  for (let k = 0, count = real.length >> 1, mask = half - 1; k < count; k++) {
    const i = ((k & ~mask) << 1) | (k & mask),
      j = i | half,
      angle = half | (k & mask);
    const upperX = real[i],
      upperY = imaginary[i],
      lowerX = real[j],
      lowerY = imaginary[j],
      cosine = cosines[angle],
      sine = sines[angle];
    real[i] = upperX + lowerX;
    imaginary[i] = upperY + lowerY;
    real[j] = (upperX - lowerX) * cosine + (upperY - lowerY) * sine;
    imaginary[j] = (upperY - lowerY) * cosine - (upperX - lowerX) * sine;
  }
}

/** Undoes `split`, but for a factor of 2. */
function join({ real, imaginary, cosines, sines }: Plan, half: number): void {
  for (let k = 0, count = real.length >> 1, mask = half - 1; k < count; k++) {
    const i = ((k & ~mask) << 1) | (k & mask),
      j = i | half,
      angle = half | (k & mask);
    const upperX = real[i],
      upperY = imaginary[i],
      x = real[j] * cosines[angle] - imaginary[j] * sines[angle],
      y = imaginary[j] * cosines[angle] + real[j] * sines[angle];
    real[i] = upperX + x;
    imaginary[i] = upperY + y;
    real[j] = upperX - x;
    imaginary[j] = upperY - y;
  }
}
