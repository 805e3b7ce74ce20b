// Lays a design and its portfolios out in the kernel's memory, and reads the fits back.
import { type Kernel, lazyKernel } from "@tailfolio/core-linalg";
import { wasm } from "../generated/nct-aparch.js";
import { type Design, type FastFits, type Filter, emptyFits, firstVariance } from "./design.js";
import { plainFits } from "./plain-fit.js";
import { COLUMNS, ROWS } from "./shape-table.js";

interface FitExports {
  setTable(at: number, rows: number, columns: number): void;
  setWindow(periods: number, assets: number, ...addresses: number[]): void;
  fit(weights: number, out: number, groups: number, ...filter: number[]): void;
}

const LANES = 4;
const TILE = 8;
const fitKernel = /* @__PURE__ */ lazyKernel<FitExports>(wasm);

/** What the kernel's memory holds, so that calls on one window copy it once. */
let loaded: { readonly design: Design; readonly end: number } | undefined;

/** Fits each row of `weights`. A fit does not depend on the rows beside it, nor on whether SIMD is available. */
export function fastFits(design: Design, weights: Float32Array, filter: Filter): FastFits {
  const kernel = fitKernel();
  return kernel ? simdFits(kernel, design, weights, filter) : plainFits(design, weights, filter);
}

function simdFits(kernel: Kernel<FitExports>, design: Design, weights: Float32Array, filter: Filter): FastFits {
  if (loaded?.design !== design) loaded = { design, end: load(kernel, design, loaded?.design) };
  const { assets } = design;
  const count = weights.length / assets;
  const groups = Math.ceil(count / LANES);
  const results = groups * LANES * assets;
  const length = results + groups * LANES * 3;
  const memory = new Float32Array(kernel.reserve(loaded.end + 4 * length), loaded.end, length);
  for (let k = 0; k < groups * LANES; k++) {
    const from = Math.min(k, count - 1) * assets;
    const to = (k & ~3) * assets + (k & 3);
    for (let j = 0; j < assets; j++) memory[to + LANES * j] = weights[from + j];
  }
  const { omega, alpha, beta, gamma } = filter;
  kernel.exports.fit(loaded.end, loaded.end + 4 * results, groups, omega, alpha, beta, gamma, firstVariance(filter));
  const fits = emptyFits(count);
  for (let k = 0; k < count; k++) {
    const at = results + (k & ~3) * 3 + (k & 3);
    fits.locations[k] = memory[at];
    fits.variances[k] = memory[at + LANES];
    fits.cells[k] = memory[at + 2 * LANES];
  }
  return fits;
}

/** Gives the first free address after the design. A table that it shares with `earlier` stays where it is. */
function load(kernel: Kernel<FitExports>, design: Design, earlier: Design | undefined): number {
  const { periods, assets, table } = design;
  let end = kernel.base;
  const allot = (bytes: number): number => {
    const at = end;
    kernel.reserve((end += 16 * Math.ceil(bytes / 16)));
    return at;
  };
  const place = (values: Float32Array | Int32Array): number => {
    const at = allot(values.byteLength);
    new Uint8Array(kernel.reserve(end)).set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), at);
    return at;
  };
  kernel.exports.setTable(earlier?.table === table ? allot(table.byteLength) : place(table), ROWS, COLUMNS);

  const padded = TILE * Math.ceil(periods / TILE);
  const tiles = new Float32Array(padded * assets);
  for (let t = 0; t < periods; t++) {
    for (let j = 0; j < assets; j++) tiles[(t & ~7) * assets + TILE * j + (t & 7)] = design.window[t * assets + j];
  }
  const addresses = [tiles, design.recency, design.trimCounts, design.ranks, design.fractions].map(place);
  // The sort pads to a power of two. The extra keeps the three series from sharing cache sets.
  const seriesBytes = 16 * 2 ** Math.ceil(Math.log2(padded)) + 320;
  kernel.exports.setWindow(periods, assets, ...addresses, allot(3 * seriesBytes), seriesBytes);
  return end;
}
