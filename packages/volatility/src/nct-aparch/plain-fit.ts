// The fast fit, one portfolio at a time: the fallback and oracle of assembly/nct-aparch.ts, rounding as that does.
import { type Design, type FastFits, type Filter, emptyFits, firstVariance } from "./design.js";
import { CELL_LENGTH, CENTRE_SLOT, COLUMNS, QUANTILES, ROWS, WEIGHTS_SLOT } from "./shape-table.js";

const PASSES = 3;
const FIRST_STRIDE = 8;
const FIRST_CELL = (ROWS >> 2) * COLUMNS + (COLUMNS >> 1);
const round = Math.fround;

/** `weights` has a row for each portfolio. */
export function plainFits(design: Design, weights: Float32Array, filter: Filter): FastFits {
  const { periods, assets, table, trimCounts, ranks, fractions } = design;
  const fits = emptyFits(weights.length / assets);
  const [series, sorted, residuals] = [0, 1, 2].map(() => new Float32Array(periods));
  const variances = new Float32Array(periods + 1);
  const observed = new Float32Array(WEIGHTS_SLOT);
  for (let k = 0; k < fits.cells.length; k++) {
    collapse(design, weights.subarray(k * assets, (k + 1) * assets), series);
    sorted.set(series);
    sorted.sort();
    let centre = round(sorted[(periods - 1) >> 1] + sorted[periods >> 1]) / 2;
    let location = centre;
    let cell = FIRST_CELL;
    for (let pass = 0; pass < PASSES; pass++) {
      filterVariances(series, location, filter, variances);
      let totalPrecision = 0;
      for (let t = 0; t < periods; t++) {
        const precision = round(1 / round(Math.sqrt(variances[t])));
        residuals[t] = round(series[t] - centre) * precision;
        totalPrecision = round(totalPrecision + precision);
      }
      residuals.sort();
      for (let q = 0; q < QUANTILES; q++) {
        const below = residuals[ranks[q]];
        observed[q] = below + round(fractions[q] * round(residuals[ranks[q] + 1] - below));
      }
      cell = walkDownhill(table, observed, cell, pass === 0 ? FIRST_STRIDE : 1);
      const trimmed = trimCounts[Math.floor(cell / COLUMNS)];
      const [earlierCentre, earlierLocation] = [centre, location];
      centre = trimmedMean(series, design.recency, sorted[trimmed], sorted[periods - 1 - trimmed]);
      // Calm periods crowd the middle of the sample, so its bias goes with the harmonic mean of the scales.
      location = round(centre - round(round(periods / totalPrecision) * table[cell * CELL_LENGTH + CENTRE_SLOT]));
      if (centre === earlierCentre && location === earlierLocation) break;
    }
    fits.locations[k] = location;
    fits.variances[k] = filterVariances(series, location, filter, variances)[periods];
    fits.cells[k] = cell;
  }
  return fits;
}

/** The returns that the portfolio would have had. */
export function collapse(
  { periods, assets, window }: Design,
  weights: Float32Array,
  out: Float32Array = new Float32Array(periods),
): Float32Array {
  out.fill(0);
  for (let j = 0; j < assets; j++) {
    for (let t = 0; t < periods; t++) out[t] += round(window[t * assets + j] * weights[j]);
  }
  return out;
}

/** The squared scale of each period and of the next. */
export function filterVariances(
  series: Float32Array,
  location: number,
  filter: Filter,
  out: Float32Array = new Float32Array(series.length + 1),
): Float32Array {
  const omega = round(filter.omega),
    alpha = round(filter.alpha),
    beta = round(filter.beta),
    gamma = round(filter.gamma);
  out[0] = firstVariance(filter);
  for (let t = 0; t < series.length; t++) {
    const shock = round(series[t] - location);
    const news = round(Math.abs(shock) - round(gamma * shock));
    out[t + 1] = round(omega + round(alpha * round(news * news))) + round(beta * out[t]);
  }
  return out;
}

/** Moves to the best of the eight neighbours: once at each longer stride, then cell by cell until none is better. */
function walkDownhill(table: Float32Array, observed: Float32Array, start: number, firstStride: number): number {
  let best = start;
  let least = distance(table, observed, best);
  for (let stride = firstStride; stride > 0;) {
    const here = best;
    const row = Math.floor(here / COLUMNS);
    const column = here % COLUMNS;
    for (let i = row - stride; i <= row + stride; i += stride) {
      for (let j = column - stride; j <= column + stride; j += stride) {
        const cell = i * COLUMNS + j;
        if (i < 0 || i >= ROWS || j < 0 || j >= COLUMNS || cell === here) continue;
        const gap = distance(table, observed, cell);
        if (!(gap < least)) continue;
        best = cell;
        least = gap;
      }
    }
    if (best === here || stride > 1) stride >>= 1;
  }
  return best;
}

/** The weighted squared distance between the sample's quantiles and a cell's, summed in four lanes as the kernel does. */
export function distance(table: Float32Array, observed: Float32Array, cell: number): number {
  const at = cell * CELL_LENGTH;
  const lane = (first: number): number => {
    let total = 0;
    for (let q = first; q < QUANTILES; q += 4) {
      const gap = round(observed[q] - table[at + q]);
      total = round(total + round(round(gap * gap) * table[at + WEIGHTS_SLOT + q]));
    }
    return total;
  };
  return round(round(lane(0) + lane(2)) + round(lane(1) + lane(3)));
}

function trimmedMean(series: Float32Array, recency: Float32Array, low: number, high: number): number {
  let total = 0;
  let mass = 0;
  for (let t = 0; t < series.length; t++) {
    if (series[t] < low || series[t] > high) continue;
    total = round(total + round(recency[t] * series[t]));
    mass = round(mass + recency[t]);
  }
  return round(total / mass);
}
