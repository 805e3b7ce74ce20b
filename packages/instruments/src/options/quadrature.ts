export interface Rule {
  /** Shares of the range, between 0 and 1. */
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** Gauss and Legendre's rule on 0 to 1 after the substitution x = sin²θ, which removes a square root at either end. */
export function sineRule(count: number): Rule {
  const [points, weights] = [new Float64Array(count), new Float64Array(count)];
  for (let k = 0; k < count; k++) {
    let x = Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let step = 0; step < 8; step++) {
      let [before, now] = [1, x];
      for (let n = 2; n <= count; n++) [before, now] = [now, ((2 * n - 1) * x * now - (n - 1) * before) / n];
      slope = (count * (x * now - before)) / (x * x - 1);
      x -= now / slope;
    }
    const angle = (Math.PI / 4) * (1 - x);
    points[k] = Math.sin(angle) ** 2;
    weights[k] = ((Math.PI / 2) * Math.sin(2 * angle)) / ((1 - x * x) * slope * slope);
  }
  return { points, weights };
}

/** The matrix that takes values at Chebyshev's `nodes + 1` extrema on 0 to 1 to values at `targets`, by the barycentric formula. */
export function interpolation(nodes: number, targets: ArrayLike<number>): Float64Array {
  const at = Array.from({ length: nodes + 1 }, (_, j) => chebyshevNode(j, nodes));
  return Float64Array.from(
    Array.from(targets).flatMap((target) => {
      const terms = at.map((node, j) => ((-1) ** j * (j % nodes === 0 ? 0.5 : 1)) / (target - node || 1e-300));
      const total = terms.reduce((a, b) => a + b);
      return terms.map((term) => term / total);
    }),
  );
}

export const chebyshevNode = (j: number, nodes: number): number => (1 - Math.cos((Math.PI * j) / nodes)) / 2;
