import type { Vector } from "@tailfolio/core-linalg";

/** The cosine and sine of each angle of a half turn in `size` / 2 steps, and room for a transform, for the last size asked for. */
let plan:
  { size: number; cosines: Vector; sines: Vector; real: Vector; imaginary: Vector; reversed: Int32Array } | undefined;

function planFor(size: number): NonNullable<typeof plan> {
  if (plan?.size === size) return plan;
  const angles = new Float64Array(size / 2).map((_, k) => (2 * Math.PI * k) / size);
  const reversed = new Int32Array(size);
  for (let k = 1; k < size; k++) reversed[k] = (reversed[k >> 1] >> 1) | (k & 1 ? size >> 1 : 0);
  const [real, imaginary] = [new Float64Array(size), new Float64Array(size)];
  return (plan = { size, cosines: angles.map(Math.cos), sines: angles.map(Math.sin), real, imaginary, reversed });
}

/**
 * Entry t is the sum of a[k] b[t - k], for every t that has a term, by the fast Fourier transform. The error is that of
 * rounding in the largest entries. With `from`, only the entries from there to the end of the longer factor are right,
 * and the transform is shorter.
 */
export function convolve(a: Vector, b: Vector, from = 0): Vector {
  const length = Math.max(a.length + b.length - 1 - Math.max(from, 0), a.length, b.length);
  const { size, cosines, sines, real, imaginary, reversed } = planFor(Math.max(1 << (32 - Math.clz32(length - 1)), 2));
  const [normA, normB] = [norm(a), norm(b)];
  const result = new Float64Array(length);
  if (normA === 0 || normB === 0) return result;
  // The imaginary part of (a + i b) convolved with itself is twice the answer. The two are scaled alike, or one would drown.
  real.fill(0).set(a);
  imaginary.fill(0);
  for (let k = 0; k < b.length; k++) imaginary[k] = (b[k] * normA) / normB;
  const transform = (): void => {
    for (let k = 0; k < size; k++) {
      const other = reversed[k];
      if (other <= k) continue;
      const x = real[k],
        y = imaginary[k];
      real[k] = real[other];
      imaginary[k] = imaginary[other];
      real[other] = x;
      imaginary[other] = y;
    }
    butterflies(real, imaginary, cosines, sines);
  };
  transform();
  // Transforming the conjugate gives the conjugate of the inverse.
  for (let k = 0; k < size; k++) {
    const x = real[k],
      y = imaginary[k];
    real[k] = x * x - y * y;
    imaginary[k] = -2 * x * y;
  }
  transform();
  const factor = -normB / (2 * size * normA);
  for (let k = 0; k < length; k++) result[k] = factor * imaginary[k];
  return result;
}

function norm(values: Vector): number {
  let squares = 0;
  for (let k = 0; k < values.length; k++) squares += values[k] * values[k];
  return Math.sqrt(squares);
}

/** Cooley and Tukey's passes, on entries in bit-reversed order. */
function butterflies(real: Vector, imaginary: Vector, cosines: Vector, sines: Vector): void {
  const size = real.length;
  for (let half = 1, stride = size >> 1; half < size; half <<= 1, stride >>= 1) {
    for (let start = 0; start < size; start += 2 * half) {
      for (let i = start, j = start + half, angle = 0; i < start + half; i++, j++, angle += stride) {
        const x = real[j] * cosines[angle] + imaginary[j] * sines[angle];
        const y = imaginary[j] * cosines[angle] - real[j] * sines[angle];
        real[j] = real[i] - x;
        imaginary[j] = imaginary[i] - y;
        real[i] += x;
        imaginary[i] += y;
      }
    }
  }
}
