// The grid of NCT* laws among which the fast fit chooses (Krause and Paolella 2014, as described by Paolella 2017).
import { fromRows, multiply } from "@tailfolio/core-linalg";
import { lazy } from "@tailfolio/core-plugin";
import { type NoncentralT, type Tail, centredNoncentralT, normalQuantile } from "@tailfolio/core-stats";

/** Rows are even in 1/ν, as the shape nearly is. They stop short of 2, so that every law has a variance. */
export const ROWS = 64;
export const MOST_NU = 30;
export const LEAST_NU = 2.1;
/** This many rows give all the others to single precision. */
const EXACT_ROWS = 9;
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

/** `row` need not be whole. */
function lawOf(row: number, column: number): NoncentralT {
  const nu = 1 / (1 / MOST_NU + ((1 / LEAST_NU - 1 / MOST_NU) * row) / (ROWS - 1));
  return centredNoncentralT(nu, (column - MIDDLE) / MIDDLE);
}

/** Figures that are smooth in 1/ν, for every row: computed at Chebyshev points, and interpolated by Lagrange's formula. */
function overRows(figuresAt: (row: number) => Float64Array): Float32Array {
  const nodes = Array.from(
    { length: EXACT_ROWS },
    (_, k) => ((ROWS - 1) * (1 - Math.cos((Math.PI * k) / (EXACT_ROWS - 1)))) / 2,
  );
  const weightsAt = (row: number): number[] =>
    nodes.map((own) =>
      nodes.reduce((product, node) => (node === own ? product : (product * (row - node)) / (own - node)), 1),
    );
  const weights = fromRows(Array.from({ length: ROWS }, (_, row) => weightsAt(row)));
  return new Float32Array(multiply(weights, fromRows(nodes.map(figuresAt))).data);
}

/** The share to cut from each tail, for each row. */
export const trimShares: () => Float32Array = /* @__PURE__ */ lazy(() =>
  overRows((row) => Float64Array.of(efficientTrim(lawOf(row, MIDDLE)))),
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
  while (high - low > 1e-5) {
    const third = (high - low) / 3;
    if (variance(low + third) < variance(high - third)) high -= third;
    else low += third;
  }
  return student.cdf(-(low + high) / 2);
}

/** Each law's quantiles, weighted by the inverse of a sample quantile's variance, f² / (p (1 - p)). */
function quantileRow(row: number): Float64Array {
  const cells = new Float64Array(COLUMNS * CELL_LENGTH);
  const quantiles = new Float64Array(QUANTILES).map((_, k) => normalQuantile(probabilityOf(k)));
  const slopes = new Float64Array(QUANTILES);
  for (let column = MIDDLE; column < COLUMNS; column++) {
    const law = lawOf(row, column);
    const cell = column * CELL_LENGTH;
    const mirror = (COLUMNS - 1 - column) * CELL_LENGTH + QUANTILES - 1;
    for (let k = 0; k < QUANTILES; k++) {
      const p = probabilityOf(k);
      // From the neighbouring cells' answer, one step of Newton's method nearly always reaches single precision.
      let x = quantiles[k] + slopes[k];
      for (let step = Infinity; Math.abs(step) > 5e-4; x -= step) step = (law.cdf(x) - p) / law.density(x);
      if (column > MIDDLE) slopes[k] = x - quantiles[k];
      quantiles[k] = x;
      cells[mirror - k] = -x;
      cells[cell + k] = x;
      cells[cell + WEIGHTS_SLOT + k] = cells[mirror + WEIGHTS_SLOT - k] = law.density(x) ** 2 / (p * (1 - p));
    }
  }
  return cells;
}

/** The same, measured from each law's own trimmed mean, which is not zero when the law is skewed. */
function recentredRow(row: number): Float64Array {
  const cells = quantileRow(row);
  const share = efficientTrim(lawOf(row, MIDDLE));
  for (let column = MIDDLE + 1; column < COLUMNS; column++) {
    const law = lawOf(row, column);
    const centre = (-share * (law.tailMean("lower", share) + law.tailMean("upper", share))) / (1 - 2 * share);
    for (const sign of [1, -1]) {
      const cell = (MIDDLE + sign * (column - MIDDLE)) * CELL_LENGTH;
      for (let k = 0; k < QUANTILES; k++) cells[cell + k] -= sign * centre;
      cells[cell + CENTRE_SLOT] = sign * centre;
    }
  }
  return cells;
}

export const quantileTable: () => Float32Array = /* @__PURE__ */ lazy(() => overRows(quantileRow));
export const recentredTable: () => Float32Array = /* @__PURE__ */ lazy(() => overRows(recentredRow));
