// The fast NCT-APARCH fit, for four portfolios at a time: one to each lane of a single-precision vector.
// src/nct-aparch/plain-fit.ts is the readable twin; both round alike at every step. Addresses are in bytes.
import { sortLanes } from "./parts/sort";

const QUANTILES = 21;
/** A cell of the shape table: 24 quantiles, then 24 weights. The slot after the last quantile holds the law's centre. */
const CELL_BYTES = 192;
const WEIGHTS_OFFSET = 96;
const CENTRE_OFFSET = 84;
const PASSES = 3;
const FIRST_STRIDE = 8;

/** The four lanes' sample quantiles, each padded with zeros like a cell. */
const observed = memory.data(4 * WEIGHTS_OFFSET, 16);
const cells = memory.data(16, 16);
/** A vector each: the least and greatest return that trimming keeps, and the centre of the chosen law. */
const perLane = memory.data(48, 16);

let table: usize, tableRows: i32, tableColumns: i32;
let periods: i32, assets: i32, window: usize, recency: usize, trimCounts: usize, ranks: usize, fractions: usize;
let series: usize, sorted: usize, residuals: usize;
let omega: f32, alpha: f32, beta: f32, gamma: f32, firstVariance: f32;

export function setTable(at: usize, rows: i32, columns: i32): void {
  table = at;
  tableRows = rows;
  tableColumns = columns;
}

/** `window` holds tiles of 8 periods, asset by asset. `scratch` has room for three series of `bytes` each. */
export function setWindow(
  periodCount: i32,
  assetCount: i32,
  windowAt: usize,
  recencyAt: usize,
  trimCountsAt: usize,
  ranksAt: usize,
  fractionsAt: usize,
  scratch: usize,
  bytes: usize,
): void {
  periods = periodCount;
  assets = assetCount;
  window = windowAt;
  recency = recencyAt;
  trimCounts = trimCountsAt;
  ranks = ranksAt;
  fractions = fractionsAt;
  series = scratch;
  sorted = scratch + bytes;
  residuals = scratch + 2 * bytes;
}

/** Each group has a vector of weights for each asset, and gets three vectors back: location, next variance, cell. */
export function fit(weights: usize, out: usize, groups: i32, w: f32, a: f32, b: f32, g: f32, first: f32): void {
  firstVariance = first;
  omega = w;
  alpha = a;
  beta = b;
  gamma = g;
  for (let group = 0; group < groups; group++) fitGroup(weights + 16 * assets * group, out + 48 * group);
}

function fitGroup(weights: usize, out: usize): void {
  collapse(weights);
  memory.copy(sorted, series, 16 * periods);
  sortLanes(sorted, periods);
  const middle = f32x4.add(v128.load(sorted + 16 * ((periods - 1) >> 1)), v128.load(sorted + 16 * (periods >> 1)));
  let centre = f32x4.mul(middle, f32x4.splat(0.5));
  let location = centre;
  v128.store(cells, i32x4.splat((tableRows >> 2) * tableColumns + (tableColumns >> 1)));
  for (let pass = 0; pass < PASSES; pass++) {
    const meanScale = standardise(centre, location);
    sortLanes(residuals, periods);
    readQuantiles();
    for (let lane = 0; lane < 4; lane++) chooseShape(lane, pass === 0 ? FIRST_STRIDE : 1);
    const nextCentre = trimmedMean();
    const nextLocation = f32x4.sub(nextCentre, f32x4.mul(meanScale, v128.load(perLane, 32)));
    const settled = i32x4.all_true(v128.and(f32x4.eq(nextCentre, centre), f32x4.eq(nextLocation, location)));
    centre = nextCentre;
    location = nextLocation;
    // Another pass would repeat this one exactly.
    if (settled) break;
  }
  v128.store(out, location);
  v128.store(out, nextVariance(location), 16);
  v128.store(out, f32x4.convert_i32x4_s(v128.load(cells)), 32);
}

function collapse(weights: usize): void {
  const weightsEnd = weights + 16 * assets;
  const end = series + 16 * periods;
  const zero = f32x4.splat(0);
  for (let from = window, to = series; to < end; to += 128) {
    let s0 = zero,
      s1 = zero,
      s2 = zero,
      s3 = zero,
      s4 = zero,
      s5 = zero,
      s6 = zero,
      s7 = zero;
    for (let at = weights; at < weightsEnd; at += 16, from += 32) {
      const weight = v128.load(at);
      s0 = f32x4.add(s0, f32x4.mul(v128.load32_splat(from), weight));
      s1 = f32x4.add(s1, f32x4.mul(v128.load32_splat(from, 4), weight));
      s2 = f32x4.add(s2, f32x4.mul(v128.load32_splat(from, 8), weight));
      s3 = f32x4.add(s3, f32x4.mul(v128.load32_splat(from, 12), weight));
      s4 = f32x4.add(s4, f32x4.mul(v128.load32_splat(from, 16), weight));
      s5 = f32x4.add(s5, f32x4.mul(v128.load32_splat(from, 20), weight));
      s6 = f32x4.add(s6, f32x4.mul(v128.load32_splat(from, 24), weight));
      s7 = f32x4.add(s7, f32x4.mul(v128.load32_splat(from, 28), weight));
    }
    v128.store(to, s0);
    v128.store(to, s1, 16);
    v128.store(to, s2, 32);
    v128.store(to, s3, 48);
    v128.store(to, s4, 64);
    v128.store(to, s5, 80);
    v128.store(to, s6, 96);
    v128.store(to, s7, 112);
  }
}

function step(variance: v128, shock: v128, w: v128, a: v128, b: v128, g: v128): v128 {
  const news = f32x4.sub(f32x4.abs(shock), f32x4.mul(g, shock));
  return f32x4.add(f32x4.add(w, f32x4.mul(a, f32x4.mul(news, news))), f32x4.mul(b, variance));
}

/** Writes the residuals about `centre`, and gives the harmonic mean of the scales. */
function standardise(centre: v128, location: v128): v128 {
  const w = f32x4.splat(omega),
    a = f32x4.splat(alpha),
    b = f32x4.splat(beta),
    g = f32x4.splat(gamma);
  let variance = f32x4.splat(firstVariance);
  const one = f32x4.splat(1);
  let total = f32x4.splat(0);
  for (let from = series, to = residuals, end = series + 16 * periods; from < end; from += 16, to += 16) {
    const value = v128.load(from);
    const precision = f32x4.div(one, f32x4.sqrt(variance));
    v128.store(to, f32x4.mul(f32x4.sub(value, centre), precision));
    total = f32x4.add(total, precision);
    variance = inline.always(step(variance, f32x4.sub(value, location), w, a, b, g));
  }
  return f32x4.div(f32x4.splat(<f32>periods), total);
}

function nextVariance(location: v128): v128 {
  const w = f32x4.splat(omega),
    a = f32x4.splat(alpha),
    b = f32x4.splat(beta),
    g = f32x4.splat(gamma);
  let variance = f32x4.splat(firstVariance);
  for (let from = series, end = series + 16 * periods; from < end; from += 16)
    variance = inline.always(step(variance, f32x4.sub(v128.load(from), location), w, a, b, g));
  return variance;
}

function readQuantiles(): void {
  for (let k = 0; k < QUANTILES; k++) {
    const at = residuals + 16 * load<i32>(ranks + 4 * k);
    const below = v128.load(at);
    const value = f32x4.add(
      below,
      f32x4.mul(v128.load32_splat(fractions + 4 * k), f32x4.sub(v128.load(at, 16), below)),
    );
    const to = observed + 4 * k;
    v128.store32_lane(to, value, 0);
    v128.store32_lane(to, value, 1, WEIGHTS_OFFSET);
    v128.store32_lane(to, value, 2, 2 * WEIGHTS_OFFSET);
    v128.store32_lane(to, value, 3, 3 * WEIGHTS_OFFSET);
  }
}

function misfit(sample: usize, at: usize): v128 {
  const gap = f32x4.sub(v128.load(sample), v128.load(at));
  return f32x4.mul(f32x4.mul(gap, gap), v128.load(at, WEIGHTS_OFFSET));
}

function distance(sample: usize, cell: i32): f32 {
  const at = table + CELL_BYTES * cell;
  let total = inline.always(misfit(sample, at));
  total = f32x4.add(total, inline.always(misfit(sample + 16, at + 16)));
  total = f32x4.add(total, inline.always(misfit(sample + 32, at + 32)));
  total = f32x4.add(total, inline.always(misfit(sample + 48, at + 48)));
  total = f32x4.add(total, inline.always(misfit(sample + 64, at + 64)));
  total = f32x4.add(total, inline.always(misfit(sample + 80, at + 80)));
  total = f32x4.add(total, f32x4.shuffle(total, total, 2, 3, 0, 1));
  return f32x4.extract_lane(total, 0) + f32x4.extract_lane(total, 1);
}

/** Walks one lane's cell downhill, then notes what its law asks of the trimmed mean. */
function chooseShape(lane: i32, firstStride: i32): void {
  const sample = observed + WEIGHTS_OFFSET * lane;
  const rows = tableRows,
    columns = tableColumns;
  let best = load<i32>(cells + 4 * lane);
  let least = distance(sample, best);
  for (let stride = firstStride; stride > 0;) {
    const here = best;
    const row = here / columns;
    const column = here - row * columns;
    for (let i = row - stride; i <= row + stride; i += stride) {
      if (<u32>i >= <u32>rows) continue;
      for (let j = column - stride; j <= column + stride; j += stride) {
        const cell = i * columns + j;
        if (<u32>j >= <u32>columns || cell === here) continue;
        const gap = inline.always(distance(sample, cell));
        best = select(cell, best, gap < least);
        least = select(gap, least, gap < least);
      }
    }
    if (best === here || stride > 1) stride >>= 1;
  }
  store<i32>(cells + 4 * lane, best);
  const trimmed = load<i32>(trimCounts + 4 * (best / columns));
  const to = perLane + 4 * lane;
  store<f32>(to, load<f32>(sorted + 16 * trimmed + 4 * lane));
  store<f32>(to, load<f32>(sorted + 16 * (periods - 1 - trimmed) + 4 * lane), 16);
  store<f32>(to, load<f32>(table + CELL_BYTES * best, CENTRE_OFFSET), 32);
}

function trimmedMean(): v128 {
  const low = v128.load(perLane);
  const high = v128.load(perLane, 16);
  let total = f32x4.splat(0);
  let mass = total;
  for (let from = series, at = recency, end = series + 16 * periods; from < end; from += 16, at += 4) {
    const value = v128.load(from);
    const weight = v128.and(v128.load32_splat(at), v128.and(f32x4.le(low, value), f32x4.le(value, high)));
    total = f32x4.add(total, f32x4.mul(weight, value));
    mass = f32x4.add(mass, weight);
  }
  return f32x4.div(total, mass);
}
