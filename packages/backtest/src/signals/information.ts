// How well a signal ranked the returns that followed it, and whether it did so too well to be a forecast.
import { type Matrix, matrix, row } from "@tailfolio/core-linalg";
import type { Note, Returns, Vector } from "@tailfolio/core-plugin";
import type { SignalRecord } from "@tailfolio/core-plugin/engine";
import { mean, standardDeviation } from "@tailfolio/core-stats";
import { membership, signalOf } from "./dated-inputs.js";

const LAGS = [1, 2, 3, 5, 10, 21];
/** Good signals reach 0.05 to 0.1. A reversal or momentum signal holds some of its own date's return by design. */
const IMPLAUSIBLE = { next: 0.15, own: 0.25, tStatistic: 4.5 };
const FEWEST_PAIRS = 3;

interface Coefficient {
  readonly value: number;
  readonly tStatistic: number;
}

/** Spearman's correlation across the members, averaged over the signal's dates. With under three assets it is over time. */
export function signalRecord(returns: Returns, note: Note): SignalRecord | undefined {
  const signal = signalOf(returns);
  if (!signal) return undefined;
  const { kind, table } = signal;
  const isMember = membership(returns);
  const { rows, columns, data } = table.values;
  const fresh = returns.dates.map((_, t) => t).filter((t) => isFresh(table.values, t));
  const known = matrix(
    rows,
    columns,
    data.map((value, k) => (isMember(k % columns, Math.floor(k / columns) + 1) ? value : NaN)),
  );
  const coefficientAt = (columns < FEWEST_PAIRS ? overTime : acrossAssets)(known, returns.values, fresh);
  const [own, ...later] = [0, ...LAGS].map(coefficientAt);
  const [next] = later;
  const what = `The ${kind} have a rank correlation of`;
  const about = { code: "look-ahead", options: [kind] };
  if (Math.abs(own.value) > IMPLAUSIBLE.own && Math.abs(own.tStatistic) > IMPLAUSIBLE.tStatistic) {
    note(
      `${what} ${own.value.toFixed(2)} with the returns of their own date. Unless they are built from that return, as a reversal is, they have probably seen the future: a row must be dated by the close at which it was known, not by the return that it forecasts.`,
      about,
    );
  }
  if (Math.abs(next.value) > IMPLAUSIBLE.next && Math.abs(next.tStatistic) > IMPLAUSIBLE.tStatistic) {
    note(
      `${what} ${next.value.toFixed(2)} with the next period's returns, where good ones reach 0.05 to 0.1. They have probably seen the future. Check that each row uses only what was known at its date's close.`,
      about,
    );
  }
  const figure = (value: number): number | null => (Number.isFinite(value) ? value : null);
  return {
    kind,
    dates: fresh.length,
    informationCoefficient: figure(next.value),
    tStatistic: figure(next.tStatistic),
    sameDate: figure(own.value),
    decay: later.map(({ value }, k) => ({ periods: LAGS[k], informationCoefficient: figure(value) })),
  };
}

/** Whether a row is a new one, and not the last one carried. */
function isFresh({ columns, data }: Matrix, t: number): boolean {
  for (let k = t * columns; k < (t + 1) * columns; k++)
    if (!Number.isNaN(data[k]) && data[k] !== data[k - columns]) return true;
  return false;
}

function acrossAssets(signal: Matrix, returns: Matrix, dates: readonly number[]): (lag: number) => Coefficient {
  const signals = dates.map((t) => ranks(row(signal, t)));
  const outcomes: Vector[] = [];
  return (lag) => {
    const values = dates
      .map((t, k) =>
        t + lag < returns.rows ? correlation(signals[k], (outcomes[t + lag] ??= ranks(row(returns, t + lag)))) : NaN,
      )
      .filter(Number.isFinite);
    if (values.length < 2) return { value: values[0] ?? NaN, tStatistic: NaN };
    return { value: mean(values), tStatistic: (mean(values) * Math.sqrt(values.length)) / standardDeviation(values) };
  };
}

function overTime(signal: Matrix, returns: Matrix, dates: readonly number[]): (lag: number) => Coefficient {
  const pooled = ({ columns, data }: Matrix, lag: number): Vector =>
    ranks(
      Float64Array.from(
        { length: dates.length * columns },
        (_, k) => data[(dates[Math.floor(k / columns)] + lag) * columns + (k % columns)],
      ),
    );
  return (lag) => {
    const value = correlation(pooled(signal, 0), pooled(returns, lag));
    return { value, tStatistic: value * Math.sqrt(dates.length) };
  };
}

/** Ties share their mean rank, and NaN stays. */
function ranks(values: Vector): Vector {
  const sorted = values.slice().sort();
  const result = new Float64Array(values.length);
  for (let j = 0; j < values.length; j++) {
    const value = values[j];
    let low = 0;
    for (let high = sorted.length; low < high;) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < value) low = middle + 1;
      else high = middle;
    }
    let last = low;
    while (sorted[last + 1] === value) last++;
    result[j] = Number.isNaN(value) ? NaN : (low + last) / 2;
  }
  return result;
}

/** Over the places in which both have a value. */
function correlation(a: Vector, b: Vector): number {
  let count = 0;
  let sumA = 0;
  let sumB = 0;
  let squaresA = 0;
  let squaresB = 0;
  let products = 0;
  for (let j = 0; j < a.length; j++) {
    if (Number.isNaN(a[j] + b[j])) continue;
    count++;
    sumA += a[j];
    sumB += b[j];
    squaresA += a[j] * a[j];
    squaresB += b[j] * b[j];
    products += a[j] * b[j];
  }
  if (count < FEWEST_PAIRS) return NaN;
  return (count * products - sumA * sumB) / Math.sqrt((count * squaresA - sumA ** 2) * (count * squaresB - sumB ** 2));
}
