import {
  type Estimator,
  InputError,
  type Returns,
  convertReturns,
  selectAssets,
  suggest,
} from "@tailfolio/core-plugin";
import { type Weights, checkWeights, nameWeights } from "./mix.js";

/** The risk-free rate as a benchmark, unless an asset has this name. */
export const CASH = "cash";

/** The name of an asset, "cash", a mix of the assets, or one series of returns that has the dates of the data. */
export type BenchmarkChoice = string | Weights | Returns;

/** Plain JSON. An index's returns are the side data "benchmark". */
export type Benchmark =
  | { readonly kind: "equal"; readonly name: string }
  | { readonly kind: "mix"; readonly name: string; readonly weights: Weights }
  | { readonly kind: "asset" | "index"; readonly name: string };

const isReturns = (choice: object): choice is Returns =>
  (choice as Partial<Returns>).values?.data instanceof Float64Array;

/** The benchmark, and the returns with its series beside them if it is one. */
export function resolveBenchmark(
  choice: BenchmarkChoice | undefined,
  returns: Returns,
  riskFree: Float64Array,
): { benchmark: Benchmark; returns: Returns } {
  if (choice === undefined) return { benchmark: { kind: "equal", name: "1/N" }, returns };
  const beside = (series: Returns): Returns => ({ ...returns, side: { ...returns.side, benchmark: series } });
  if (typeof choice === "string" && choice.toLowerCase() === CASH && !returns.assets.includes(choice)) {
    const { dates, periodsPerYear, kind } = returns;
    const values = { rows: dates.length, columns: 1, data: riskFree };
    const series = convertReturns({ assets: [CASH], dates, periodsPerYear, kind: "simple", values }, kind);
    return { benchmark: { kind: "index", name: CASH }, returns: beside(series) };
  }
  if (typeof choice === "string") {
    if (!returns.assets.includes(choice))
      throw new InputError(`The benchmark ${choice} is not in the data. ${suggest(choice, returns.assets)}`, {
        options: ["benchmark"],
      });
    const series = selectAssets({ ...returns, side: undefined }, [returns.assets.indexOf(choice)]);
    return { benchmark: { kind: "asset", name: choice }, returns: beside(series) };
  }
  if (choice && isReturns(choice))
    return { benchmark: { kind: "index", name: choice.assets[0] }, returns: beside(align(choice, returns)) };
  checkWeights(choice, returns, "The benchmark");
  return { benchmark: { kind: "mix", name: nameWeights(choice), weights: choice }, returns };
}

function align(series: Returns, { dates, kind, periodsPerYear }: Returns): Returns {
  if (series.assets.length !== 1)
    throw new InputError(
      `A benchmark is one series, but this has ${series.assets.length}: ${series.assets.slice(0, 5).join(", ")}. Choose one.`,
    );
  const rows = new Map(series.dates.map((date, t) => [date, t]));
  const { data: own } = convertReturns(series, kind).values;
  const data = Float64Array.from(dates, (date, t) => {
    const [row, before] = [rows.get(date), rows.get(dates[t - 1])];
    // Where the series has dates between two of the data's, its returns over them compound.
    let total = row === undefined ? NaN : own[row];
    if (row !== undefined && before !== undefined)
      for (let k = before + 1; k < row; k++) total += own[k] + (kind === "simple" ? total * own[k] : 0);
    return total;
  });
  return { assets: series.assets, dates, kind, periodsPerYear, values: { rows: dates.length, columns: 1, data } };
}

/** The index's series, if the benchmark is one. */
export function indexOf({ kind }: Benchmark, { side }: Returns): Returns | undefined {
  return kind === "asset" || kind === "index" ? side?.benchmark : undefined;
}

/** The first row from which the index has a return in every row to the end. */
export function firstIndexRow({ assets: [name], dates, values: { data } }: Returns): number {
  const first = data.findIndex((value) => !Number.isNaN(value));
  const gap = data.findIndex((value, t) => t > first && Number.isNaN(value));
  if (first < 0)
    throw new InputError(`The benchmark ${name} has no return on any date of the data. Give one that covers them.`, {
      options: ["benchmark"],
    });
  if (gap < 0) return first;
  throw new InputError(
    `The benchmark ${name} has no return on ${dates[gap]}. Give one that covers every date, or end the test before that.`,
    { values: { to: dates[gap - 1] } },
  );
}

/** The returns as an estimator gets them. Naming a benchmark must not change the forecast of one that does not ask for it. */
export function returnsFor(estimator: Estimator, returns: Returns, benchmark: Benchmark | undefined): Returns {
  if (!benchmark || !indexOf(benchmark, returns) || estimator.sideData?.includes("benchmark")) return returns;
  const others = Object.entries(returns.side ?? {}).filter(([name]) => name !== "benchmark");
  return { ...returns, side: others.length > 0 ? Object.fromEntries(others) : undefined };
}
