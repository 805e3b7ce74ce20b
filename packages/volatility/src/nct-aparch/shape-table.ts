// The grid of NCT* laws among which the fast fit chooses (Krause and Paolella 2014, as described by Paolella 2017).
import { lazy } from "@tailfolio/core-plugin";
import { type NoncentralT, type Tail, centredNoncentralT, normalQuantile } from "@tailfolio/core-stats";

/** Rows are even in 1/ν, as the shape nearly is. They stop short of 2, so that every law has a variance. */
export const ROWS = 64;
export const MOST_NU = 30;
export const LEAST_NU = 2.1;
/** Columns run evenly over noncentralities from -1 to 1. */
export const COLUMNS = 41;
const MIDDLE = (COLUMNS - 1) / 2;

export const QUANTILES = 21;
/** A cell holds its quantiles, its centre, padding to whole vectors, and then the quantiles' weights. */
export const CENTRE_SLOT = QUANTILES;
export const WEIGHTS_SLOT = 24;
export const CELL_LENGTH = 2 * WEIGHTS_SLOT;

/** More tail probabilities than this are not kept, so that memory stays bounded. */
const KEPT_LEVELS = 8;

export const probabilityOf = (k: number): number => (k + 0.5) / QUANTILES;

/** A cell's law. Every portfolio that falls in the cell shares it, so VaR and shortfall become look-ups at any level. */
export class TabulatedShape {
  readonly mean = 0;
  readonly #quantiles = new Map<number, number>();
  readonly #tailMeans = new Map<number, number>();

  constructor(readonly law: NoncentralT) {}

  get variance(): number {
    return this.law.variance;
  }
  get skewness(): number {
    return this.law.skewness;
  }
  get kurtosis(): number {
    return this.law.kurtosis;
  }
  get tailIndex(): number {
    return this.law.tailIndex;
  }
  cdf(x: number): number {
    return this.law.cdf(x);
  }
  quantile(p: number): number {
    return this.#quantiles.get(p) ?? keep(this.#quantiles, p, this.law.quantile(p));
  }
  tailMean(side: Tail, alpha: number): number {
    const key = side === "lower" ? alpha : -alpha;
    return this.#tailMeans.get(key) ?? keep(this.#tailMeans, key, this.law.tailMean(side, alpha));
  }
  lowerPartialMoment(degree: number, target: number): number {
    return this.law.lowerPartialMoment(degree, target);
  }
}

function keep(kept: Map<number, number>, key: number, value: number): number {
  if (kept.size === KEPT_LEVELS) kept.clear();
  kept.set(key, value);
  return value;
}

const shapes: (TabulatedShape | undefined)[] = /* @__PURE__ */ new Array(ROWS * COLUMNS).fill(undefined);

export function shapeOf(cell: number): TabulatedShape {
  return (shapes[cell] ??= new TabulatedShape(lawOf(Math.floor(cell / COLUMNS), cell % COLUMNS)));
}

function lawOf(row: number, column: number): NoncentralT {
  const nu = 1 / (1 / MOST_NU + ((1 / LEAST_NU - 1 / MOST_NU) * row) / (ROWS - 1));
  return centredNoncentralT(nu, (column - MIDDLE) / MIDDLE);
}

/** The share to cut from each tail, for each row. */
export const trimShares: () => Float64Array = /* @__PURE__ */ lazy(() =>
  new Float64Array(ROWS).map((_, row) => efficientTrim(lawOf(row, MIDDLE))),
);

/** The trimming that minimises the asymptotic variance of the trimmed mean under Student's t, by ternary search. */
export function efficientTrim(student: NoncentralT): number {
  const nu = student.tailIndex;
  const variance = (edge: number): number => {
    const kept = 2 * student.cdf(edge) - 1;
    const inner = (nu * kept - 2 * edge * (nu + edge * edge) * student.density(edge)) / (nu - 2);
    return (inner + (1 - kept) * edge * edge) / (kept * kept);
  };
  let [low, high] = [0.1, 4];
  while (high - low > 1e-3) {
    const third = (high - low) / 3;
    if (variance(low + third) < variance(high - third)) high -= third;
    else low += third;
  }
  return student.cdf(-(low + high) / 2);
}

/** Each law's quantiles, weighted by the inverse of a sample quantile's variance, f² / (p (1 - p)). */
export const quantileTable: () => Float32Array = /* @__PURE__ */ lazy(() => {
  const table = new Float32Array(ROWS * COLUMNS * CELL_LENGTH);
  const symmetric = new Float64Array(QUANTILES).map((_, k) => normalQuantile(probabilityOf(k)));
  for (let row = 0; row < ROWS; row++) {
    const quantiles = symmetric.slice();
    const slopes = new Float64Array(QUANTILES);
    for (let column = MIDDLE; column < COLUMNS; column++) {
      const law = lawOf(row, column);
      const cell = (row * COLUMNS + column) * CELL_LENGTH;
      const mirror = (row * COLUMNS + COLUMNS - 1 - column) * CELL_LENGTH + QUANTILES - 1;
      for (let k = 0; k < QUANTILES; k++) {
        const p = probabilityOf(k);
        // From the neighbouring cells' answer, one step of Newton's method nearly always reaches single precision.
        let x = quantiles[k] + slopes[k];
        for (let step = Infinity; Math.abs(step) > 1e-3; x -= step) step = (law.cdf(x) - p) / law.density(x);
        if (column === MIDDLE) symmetric[k] = x;
        else slopes[k] = x - quantiles[k];
        quantiles[k] = x;
        table[mirror - k] = -x;
        table[cell + k] = x;
        table[cell + WEIGHTS_SLOT + k] = table[mirror + WEIGHTS_SLOT - k] = law.density(x) ** 2 / (p * (1 - p));
      }
    }
  }
  return table;
});

/** The same, measured from each law's own trimmed mean, which is not zero when the law is skewed. */
export const recentredTable: () => Float32Array = /* @__PURE__ */ lazy(() => {
  const table = quantileTable().slice();
  for (let row = 0; row < ROWS; row++) {
    const share = trimShares()[row];
    for (let column = MIDDLE + 1; column < COLUMNS; column++) {
      const law = lawOf(row, column);
      const centre = (-share * (law.tailMean("lower", share) + law.tailMean("upper", share))) / (1 - 2 * share);
      for (const sign of [1, -1]) {
        const cell = (row * COLUMNS + MIDDLE + sign * (column - MIDDLE)) * CELL_LENGTH;
        for (let k = 0; k < QUANTILES; k++) table[cell + k] -= sign * centre;
        table[cell + CENTRE_SLOT] = sign * centre;
      }
    }
  }
  return table;
});
