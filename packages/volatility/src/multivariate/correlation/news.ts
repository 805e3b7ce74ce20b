import { type Matrix, type Vector, matrix, row } from "@tailfolio/core-linalg";
import type { Entries } from "./entries.js";

/** What each period's shocks say about the entries of a matrix, in one or more channels. */
export interface News {
  /** Of the last period observed. */
  readonly channels: readonly Vector[];
  /** Where each channel is the outer product of the shocks capped at some value: those values. */
  readonly ceilings?: readonly number[];
  observe(shocks: Vector): void;
  copy(): News;
  /** Adds to `byShocks` what follows from the slope of a likelihood in period `t`'s channels. */
  backward(shocks: Matrix, t: number, byChannels: readonly Vector[], byShocks: Matrix): void;
}

/** u u', and with `losses` also n n' for n = min(u, 0). */
export function outerProducts(entries: Entries, losses: boolean): News {
  const { size, count, rows, columns } = entries;
  const ceilings = losses ? [Infinity, 0] : [Infinity];
  const channels = ceilings.map(() => new Float64Array(count));
  const capped = new Float64Array(size);
  return {
    channels,
    ceilings,
    observe(shocks) {
      for (let c = 0; c < channels.length; c++) {
        const products = channels[c];
        for (let i = 0; i < size; i++) capped[i] = Math.min(shocks[i], ceilings[c]);
        for (let k = 0; k < count; k++) products[k] = capped[rows[k]] * capped[columns[k]];
      }
    },
    copy: () => outerProducts(entries, losses),
    backward({ data }, t, byChannels, byShocks) {
      ceilings.forEach((ceiling, c) => {
        for (let k = 0; k < count; k++) {
          const i = t * size + rows[k];
          const j = t * size + columns[k];
          if (data[i] > ceiling || data[j] > ceiling) continue;
          byShocks.data[i] += byChannels[c][k] * data[j];
          byShocks.data[j] += byChannels[c][k] * data[i];
        }
      });
    },
  };
}

/** A sum of squares below this is what rounding left of zeros. */
const NO_VARIANCE = 1e-12;

/** The correlation about zero of the last `window` shocks, or of as many as there have been. */
export class RollingCorrelation implements News {
  readonly channels: readonly Vector[];
  readonly #recent: Matrix;
  readonly #sums: Vector;
  readonly #scales: Vector;
  #next = 0;

  constructor(
    private readonly entries: Entries,
    private readonly window: number,
  ) {
    this.channels = [new Float64Array(entries.count).fill(1)];
    this.#recent = matrix(window, entries.size);
    this.#sums = new Float64Array(entries.count);
    this.#scales = new Float64Array(entries.size);
  }

  observe(shocks: Vector): void {
    const { size, count, rows, columns } = this.entries;
    const [sums, scales, correlations] = [this.#sums, this.#scales, this.channels[0]];
    const oldest = row(this.#recent, this.#next);
    for (let k = 0; k < count; k++)
      sums[k] += shocks[rows[k]] * shocks[columns[k]] - oldest[rows[k]] * oldest[columns[k]];
    oldest.set(shocks);
    this.#next = (this.#next + 1) % this.window;
    for (let i = 0; i < size; i++) scales[i] = sums[i] > NO_VARIANCE ? 1 / Math.sqrt(sums[i]) : 0;
    for (let k = size; k < count; k++) correlations[k] = sums[k] * scales[rows[k]] * scales[columns[k]];
  }

  copy(): News {
    const twin = new RollingCorrelation(this.entries, this.window);
    twin.#recent.data.set(this.#recent.data);
    twin.#sums.set(this.#sums);
    twin.#next = this.#next;
    return twin;
  }

  backward({ data }: Matrix, t: number, [byCorrelation]: readonly Vector[], byShocks: Matrix): void {
    const { size, count, rows, columns } = this.entries;
    const [first, end] = [Math.max(t + 1 - this.window, 0) * size, (t + 1) * size];
    for (let k = size; k < count; k++) {
      const [i, j] = [rows[k], columns[k]];
      let ii = 0,
        jj = 0,
        ij = 0;
      for (let at = first; at < end; at += size) {
        ii += data[at + i] * data[at + i];
        jj += data[at + j] * data[at + j];
        ij += data[at + i] * data[at + j];
      }
      if (!(Math.min(ii, jj) > NO_VARIANCE)) continue;
      const weight = byCorrelation[k] / Math.sqrt(ii * jj);
      for (let at = first; at < end; at += size) {
        byShocks.data[at + i] += weight * (data[at + j] - (ij / ii) * data[at + i]);
        byShocks.data[at + j] += weight * (data[at + i] - (ij / jj) * data[at + j]);
      }
    }
  }
}
