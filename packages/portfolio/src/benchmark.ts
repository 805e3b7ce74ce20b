// What a mandate is measured against, and how the chosen portfolio stands to it.
import type { Weights } from "@tailfolio/backtest";
import { type Vector, dot, multiplyVector, selectColumns, sum } from "@tailfolio/core-linalg";
import {
  type DecisionContext,
  type Finding,
  type Forecast,
  InputError,
  type Returns,
  suggest,
} from "@tailfolio/core-plugin";
import {
  type GivenBenchmark,
  type OptimizeResult,
  benchmarkOf,
  betasOf,
  trackingErrorOf,
} from "@tailfolio/core-plugin/engine";
import type { LoadedReturns } from "@tailfolio/data";
import { type BenchmarkOption, type ByAsset, type Data, checkedByAsset, isCash } from "./options.js";
import { isTable } from "./request/option.js";
import { type TableOptions, tableOf, withoutSide } from "./window/table.js";

/** The side data that holds a benchmark given as a series. */
export const BENCHMARK = "benchmark";

export const isMix = (given: BenchmarkOption): given is ByAsset =>
  typeof given === "object" && !("length" in given) && Object.values(given).every((value) => typeof value === "number");

/**
 * The table, with the benchmark among its side data where that is an index: a series of its own, or a column that
 * `assets` leaves out.
 */
export function withIndex(
  data: Data,
  options: TableOptions & { readonly benchmark?: BenchmarkOption | Weights },
  earlier?: readonly Finding[],
): { table: LoadedReturns; index?: Data } {
  const { benchmark, assets } = options;
  const isWeights = isTable(benchmark) && (isMix(benchmark as ByAsset) || Object.values(benchmark).every(isTable));
  const isOutside = typeof benchmark === "string" && assets?.includes(benchmark) === false;
  const own = typeof benchmark === "object" && !isWeights ? (benchmark as Data) : undefined;
  const column = (name: string): Data | undefined => {
    try {
      return tableOf(data, { ...withoutSide(options), assets: [name] });
    } catch (error) {
      if (isCash(name)) return undefined;
      throw error;
    }
  };
  const index = isOutside ? column(benchmark) : own;
  const side = index ? { ...options.side, [BENCHMARK]: index } : options.side;
  return { table: tableOf(data, { ...options, side }, earlier), index };
}

export interface NamedBenchmark {
  readonly name: string;
  readonly given: GivenBenchmark;
}

/** For the assets and rows of `window`. `all` is the data before any was left out. */
export function benchmarkFor(option: BenchmarkOption, all: Returns, window: Returns): NamedBenchmark {
  if (isCash(option) && !all.assets.includes(option as string))
    return { name: "cash", given: { weights: new Float64Array(window.assets.length) } };
  if (typeof option === "string" && !all.assets.includes(option))
    throw new InputError(`The benchmark ${option} is not in the data. ${suggest(option, all.assets)}`, {
      options: ["benchmark"],
    });
  if (typeof option !== "string" && !isMix(option)) {
    const { assets, values } = window.side?.[BENCHMARK] as Returns;
    if (assets.length === 1) return { name: assets[0], given: { returns: values.data } };
    throw new InputError(
      `A benchmark is one series, but this has ${assets.length}: ${assets.slice(0, 5).join(", ")}. Choose one.`,
    );
  }
  const mix = checkedByAsset(
    "benchmark's weights",
    typeof option === "string" ? { [option]: 1 } : option,
    all.assets,
    "benchmark",
  );
  const name = typeof option === "string" ? option : [...mix].map(([asset, weight]) => `${asset}=${weight}`).join(",");
  const total = sum([...mix.values()]);
  if (!(total > 0 && total < 5))
    throw new InputError(`The benchmark's weights sum to ${total}. Give fractions that sum to 1, as in A=0.6,B=0.4.`);
  if ([...mix.keys()].every((asset) => window.assets.includes(asset)))
    return { name, given: { weights: Float64Array.from(window.assets, (asset) => mix.get(asset) ?? 0) } };
  const columns = selectColumns(
    all.values,
    [...mix.keys()].map((asset) => all.assets.indexOf(asset)),
  );
  const [series, rows] = [
    multiplyVector(columns, Float64Array.from(mix.values())),
    new Map(all.dates.map((date, t) => [date, t])),
  ];
  return { name, given: { returns: Float64Array.from(window.dates, (date) => series[rows.get(date) ?? -1] ?? NaN) } };
}

export function describeBenchmark(
  { name, given }: NamedBenchmark,
  forecast: Forecast,
  weights: Vector,
  context: DecisionContext,
): OptimizeResult["benchmark"] {
  const benchmark = benchmarkOf(given, forecast, context);
  const distances = weights.map((weight, i) => Math.abs(weight - benchmark.weights[i]));
  return {
    name,
    trackingError:
      trackingErrorOf(forecast, benchmark).at(weights) * Math.sqrt(context.periodsPerYear / forecast.horizon),
    beta: benchmark.weights.some(Boolean) ? dot(betasOf(forecast, benchmark), weights) : NaN,
    activeShare: benchmark.residualVariance === undefined ? sum(distances) / 2 : undefined,
  };
}
