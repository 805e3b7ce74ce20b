// One strategy's choice in one window.
import type { Vector } from "@tailfolio/core-linalg";
import {
  type Context,
  type Forecast,
  InputError,
  type Labels,
  type Limits,
  type Registry,
  type Returns,
  type Solver,
} from "@tailfolio/core-plugin";
import { type Choice, type Correction, type Signal, followPolicy } from "@tailfolio/core-plugin/engine";
import type { Benchmark } from "../study/benchmark.js";
import type { Market } from "../study/market.js";
import { isDated } from "../study/mix.js";
import type { Models } from "../study/models.js";

/** What every decision of a study shares. */
export interface DecisionSetting {
  readonly market: Market;
  readonly registry: Registry;
  readonly solvers: readonly Solver[];
  readonly benchmark?: Benchmark;
  readonly labels?: Labels;
}

export interface Question extends Pick<Choice, "fit" | "forecast" | "window" | "costs" | "statesRisk"> {
  readonly models: Models;
  readonly limits: Limits;
  /** The forecast's assets, as columns of the data. */
  readonly columns: readonly number[];
  readonly context: Context & { readonly periodsPerYear: number };
  /** The last risk-free return known, which stands for the coming ones. */
  readonly rate: number;
  /** Over all the assets. */
  readonly holdings?: Vector;
  readonly start?: Vector;
  readonly signal?: Signal;
}

export interface Answer {
  readonly status: "ok" | "no-trade";
  /** Over all the assets. */
  readonly weights: Vector;
  readonly solution: Vector;
  readonly breaches?: readonly string[];
  /** Its shift is over all the assets. */
  readonly correction?: Correction;
}

export async function decide(
  { market, registry, solvers, benchmark, labels }: DecisionSetting,
  question: Question,
): Promise<Answer> {
  const { models, forecast, window, limits, costs, columns, holdings, start } = question;
  const { assets } = market.returns;
  const context = {
    ...question.context,
    universe: assets,
    labels,
    riskFree: (1 + question.rate) ** forecast.horizon - 1,
    holdings: holdings && gather(holdings, columns),
    start: start && gather(start, columns),
  };
  const { weights, solution, status, breaches, correction } = await followPolicy({
    ...models,
    ...{ forecast, window, solvers, registry, limits, costs, context },
    fit: question.fit,
    signal: question.signal,
    statesRisk: question.statesRisk ?? false,
    benchmark: benchmark && mandateBenchmark(benchmark, forecast, window, market),
  });
  const overAll = (some: Vector): Vector => scatter(some, columns, assets.length);
  return {
    status,
    weights: overAll(weights),
    solution: overAll(solution),
    breaches,
    correction: correction && { ...correction, shift: overAll(correction.shift) },
  };
}

/** What tracking error and active weights are measured against. */
function mandateBenchmark(
  benchmark: Benchmark,
  { assets }: Forecast,
  window: () => Returns,
  market: Market,
): Choice["benchmark"] {
  if (benchmark.kind === "equal") return undefined;
  if (benchmark.kind === "asset" && assets.includes(benchmark.name))
    return { weights: Float64Array.from(assets, (asset) => Number(asset === benchmark.name)) };
  // Getters, so that a strategy without such a mandate neither pays nor fails for them.
  if (benchmark.kind !== "mix")
    return {
      get returns() {
        const { dates } = window();
        const wanted = new Set(dates);
        const all = market.returns.side?.benchmark.values.data ?? new Float64Array();
        const data = all.filter((_, t) => wanted.has(market.returns.dates[t]));
        if (data.every(Number.isFinite)) return data;
        throw new InputError(`The benchmark ${benchmark.name} does not cover the window that ends on ${dates.at(-1)}.`);
      },
    };
  return {
    get weights() {
      const { weights } = benchmark;
      const today = window().dates.at(-1) ?? "";
      const latest = Object.keys(weights).filter((date) => date <= today);
      const mix = new Map(Object.entries((isDated(weights) ? weights[latest.sort().at(-1) ?? ""] : weights) ?? {}));
      const absent = [...mix].find(([asset, weight]) => weight !== 0 && !assets.includes(asset));
      if (!absent) return Float64Array.from(assets, (asset) => mix.get(asset) ?? 0);
      throw new InputError(`The benchmark holds ${absent[0]}, which has no full history in the window.`);
    },
  };
}

export function gather(all: Vector, columns: readonly number[]): Vector {
  const some = new Float64Array(columns.length);
  for (let k = 0; k < columns.length; k++) some[k] = all[columns[k]];
  return some;
}

/** The weights over `columns`, or `undefined` if something else is held. */
export function heldAmong(all: Vector, columns: readonly number[]): Vector | undefined {
  const among = gather(all, columns);
  const count = (weights: Vector): number => weights.reduce((held, weight) => held + Number(weight !== 0), 0);
  return columns.length === all.length || count(among) === count(all) ? among : undefined;
}

function scatter(some: Vector, columns: readonly number[], length: number): Vector {
  const all = new Float64Array(length);
  for (let k = 0; k < columns.length; k++) all[columns[k]] = some[k];
  return all;
}
