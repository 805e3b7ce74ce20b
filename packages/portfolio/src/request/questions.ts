// The options of each question. To add one, declare it here or among the shared parts, and use it.
import {
  type AnyStrategy,
  type Blend,
  type EvaluationOptions,
  type Grid,
  type Seeds,
  type Weights,
  settingsSchema,
} from "@tailfolio/backtest";
import { z } from "@tailfolio/core-plugin";
import type { BenchmarkOption, ByAsset, Stress } from "../options.js";
import { DETAILS, type Detail } from "../risk/details.js";
import { DRIFT, ROUTINE, SPELLING, TEST_VAR } from "./desk.js";
import { benchmarkLoader, loadStrategies, loadTables, loadWeights } from "./loaders.js";
import { NUMBERS_BY_NAME, type OneOrMore, grouped, model, models, option, reuse, unchecked } from "./option.js";
import { ACCOUNT, BENCHMARK_FORM, COSTS, ESTIMATOR, FORECAST, LIMITS, READING, SIDE, WINDOW } from "./parts.js";
import { SIGNALS, loadMixes } from "./signals.js";
import { gridEntry, namedMix, readList } from "./text.js";

export const FIT = {
  /** An instance such as `gjr()`, or a name such as `"gjr:distribution=t"`. Several are compared, and the best is described. */
  model: models("seriesModels", "The series model, such as garch or gjr:distribution=t. Several are compared", {
    short: "m",
  }),
  ...WINDOW,
  /** Forecast the mean and variance of each of so many periods. Default 1. */
  horizon: option(z.int().min(1), "Forecast so many periods (default: 1)"),
  /** A fit draws no random numbers. */
  seed: option(z.int(), "Accepted as by every command; a fit draws no random numbers"),
  ...SIDE,
};

/** What `risk` needs a new fit for. */
export const RISK_MODEL = { ...ESTIMATOR, ...WINDOW, ...FORECAST, ...SIDE };

/** What `risk` can answer anew from a fit that stands. */
export const RISK_PORTFOLIO = {
  /** Test the in-sample VaR on the last so many periods. */
  last: option(z.int().min(1), "Test the in-sample VaR on the last so many periods"),
  /** Add what the report draws: the distribution, a fan by horizon, the VaR's past record and, without `stress`, the crises. */
  detail: option(
    unchecked<boolean | readonly Detail[]>(),
    "Add what the report draws: the distribution, the fan, the VaR's past record and the crises",
    { json: { anyOf: [{ type: "boolean" }, { type: "array", items: { enum: DETAILS } }] } },
  ),
  ...grouped("The portfolio (default: equal weights)", {
    /** Shares of wealth, as decimals. What they leave of 1 is cash. Default, without `holdings`: equal weights. */
    weights: option(unchecked<ByAsset>(), "Shares of wealth. What they leave of 1 is cash", {
      json: NUMBERS_BY_NAME,
      placeholder: "A=0.4,B=0.6|file",
      load: loadTables,
    }),
    /** With `weights`: what the portfolio is worth, cash included. */
    value: option(z.number().positive(), "With weights: what the portfolio is worth, cash included", {
      placeholder: "amount",
    }),
    ...ACCOUNT,
  }),
  ...grouped("Stress", {
    /** Past periods to replay on today's weights, and shocks, in the order in which to report them. */
    stress: option(
      unchecked<OneOrMore<Stress>>(),
      "Replay a period, a crisis such as lehman or covid, all crises, or the worst (worst:10 for 10 periods)",
      {
        json: { anyOf: [{ type: "string" }, { type: "object", properties: { shock: NUMBERS_BY_NAME } }] },
        placeholder: "from..to|name",
        many: true,
        parse: readList,
      },
    ),
    /** Simple returns of some assets; the others follow. These come after `stress`. */
    shock: option(unchecked<OneOrMore<ByAsset>>(), "Move these assets, and let the others follow", {
      json: NUMBERS_BY_NAME,
      placeholder: "A=-0.2,B=0.02",
      many: true,
      as: (shock: ByAsset) => ({ stress: { shock } }),
    }),
  }),
};

const OBJECTIVE = "What makes one portfolio better than another, such as min-variance or min-es:alpha=0.05";
const SOLVER = "The solver (default: chosen from the problem)";
const EXPECTED_RETURNS = "Replaces the estimator's expected returns, such as james-stein";

export const OPTIMIZE = {
  /** An instance such as `minVariance()`, or a name such as `"max-sharpe"`. */
  objective: model("objectives", OBJECTIVE, { short: "o" }),
  /** For tracking error, beta and active weights: an asset's name, a mix of the assets, or one series. Default: 1/N. */
  benchmark: option(
    unchecked<BenchmarkOption>(),
    "What tracking error, beta and active weights are measured against (default: 1/N)",
    { ...BENCHMARK_FORM, load: benchmarkLoader(false) },
  ),
  ...RISK_MODEL,
  /** Default: chosen from the problem. */
  solver: model("solvers", SOLVER, { short: "s" }),
  /** Replaces the estimator's expected returns. */
  expectedReturns: model("meanModels", EXPECTED_RETURNS),
  /** Also trace the efficient frontier, with this many points. */
  frontier: option(
    z.union([z.boolean(), z.int().min(1)]),
    "Also trace the efficient frontier of the objective's risk",
    {
      placeholder: "points",
    },
  ),
  /** Give the weights of this point of the frontier, counted from 1, in place of the objective's own. */
  frontierPoint: option(z.number(), "Give the weights of this point of the frontier in place of the objective's own"),
  /** The shares of wealth held now, for turnover and costs. In place of `holdings`. */
  weights: option(unchecked<ByAsset>(), "The weights held now, for turnover and costs", {
    json: NUMBERS_BY_NAME,
    placeholder: "A=0.4,B=0.6|file",
    load: loadWeights,
  }),
  ...SIGNALS,
  ...LIMITS,
  ...grouped("Trades in whole shares", ACCOUNT),
  ...COSTS,
};

const CHOOSING = {
  select: true,
  selectWindow: true,
  folds: true,
  testFolds: true,
  purge: true,
  embargo: true,
} as const;
const choosing = settingsSchema.pick(CHOOSING).shape;
const walking = settingsSchema.omit({ ...CHOOSING, cost: true, skill: true }).shape;

export const BACKTEST = {
  /** An asset's name or one series, as an index that pays no costs; or a mix. Default 1/N. */
  benchmark: option(
    unchecked<BenchmarkOption | Weights>(),
    "An index, which pays no costs, cash, or a mix (default: 1/N)",
    {
      ...BENCHMARK_FORM,
      load: benchmarkLoader(true),
    },
  ),
  ...grouped("The strategies", {
    /** Each is run with each objective. Default: `auto`, if a plugin has it. With `weights` alone it forecasts their VaR. */
    estimator: models("estimators", "What forecasts the returns (default: auto)", { short: "e" }),
    /** An instance such as `minVariance()`, a name such as `"max-sharpe"`, or several. */
    objective: models("objectives", OBJECTIVE, { short: "o" }),
    /** Default: chosen from the problem. */
    solver: models("solvers", SOLVER, { short: "s" }),
    /** Replaces the estimators' expected returns. */
    expectedReturns: models("meanModels", EXPECTED_RETURNS),
    /** Adds a strategy that holds these: a fixed mix, or a mix for each of some dates. */
    weights: option(unchecked<Weights>(), "A fixed mix, or a file of dated weights. It needs no estimator or window", {
      json: { anyOf: [NUMBERS_BY_NAME, { type: "object", additionalProperties: NUMBERS_BY_NAME }] },
      placeholder: "A=0.6,B=0.4|file",
      load: loadWeights,
    }),
    /** Adds a strategy for each of these names: a fixed mix, or a mix for each of some dates. */
    mixes: option(unchecked<Readonly<Record<string, Weights>>>(), "A mix with a name; several stand side by side", {
      json: { type: "object", additionalProperties: { anyOf: [{ type: "object" }, { type: "string" }] } },
      flag: "mix",
      placeholder: "name:A=0.6,B=0.4|name:file",
      parse: namedMix,
      load: loadMixes,
      paths: (mixes: object, at) =>
        Object.fromEntries(Object.entries(mixes).map(([name, mix]) => [name, typeof mix === "string" ? at(mix) : mix])),
    }),
    /** Adds a strategy that holds shares of the others, by name or by number from 1; or "equal". */
    blend: option(unchecked<Blend>(), "Add a strategy that holds shares of the others, by name or number", {
      json: { anyOf: [NUMBERS_BY_NAME, { type: "string" }] },
      placeholder: "1=0.7,2=0.3|equal",
    }),
    /** In place of `weights`: today's weights of these shares, as a fixed mix. Instruments are refused, for want of past prices. */
    holdings: reuse(ACCOUNT.holdings, { description: "Hold today's weights of these shares as a fixed mix" }),
    /** Run every combination of these values, by keys such as `objective.alpha` and `limits.maxWeight`. */
    grid: option(unchecked<Grid>(), "Run each value of an option, as in objective.alpha=0.01,0.05", {
      json: { type: "object", additionalProperties: { type: "array" } },
      placeholder: "key=a,b",
      parse: gridEntry,
    }),
    /** In place of `estimator` and `objective`: each strategy with its own models, name and limits. */
    strategies: option(unchecked<readonly AnyStrategy[]>(), "A strategy with its own models, name and limits", {
      json: { type: "object" },
      flag: "strategy",
      placeholder: "json",
      load: loadStrategies,
      paths: (each: { weights?: unknown }, at) =>
        typeof each?.weights === "string" ? { ...each, weights: at(each.weights) } : each,
    }),
    /** Run each strategy under these seeds, or under this many. */
    seeds: option(unchecked<Seeds>(), "Run each strategy under so many seeds", {
      json: { anyOf: [{ type: "integer" }, { type: "array", items: { type: "integer" } }] },
    }),
    /** Adds the tables by holding period. */
    evaluation: option(
      unchecked<boolean | EvaluationOptions>(),
      "Add the tables by holding period, rank-sum tests and the worst periods",
      { json: { anyOf: [{ type: "boolean" }, { type: "object" }] }, flag: "evaluate" },
    ),
  }),
  ...grouped("Walking forward", {
    ...walking,
    ...FORECAST,
    /** Choose by, and test, the forecast of the compounded return over so many periods. */
    horizon: reuse(FORECAST.horizon, { description: walking.horizon.description }),
  }),
  ...SIDE,
  ...SIGNALS,
  ...LIMITS,
  ...COSTS,
  ...grouped("Choosing among the strategies", choosing),
};

/** Each question's options, under its command's name. */
export const QUESTIONS = {
  inspect: READING,
  fit: { ...FIT, ...READING },
  risk: { ...RISK_MODEL, ...DRIFT, ...RISK_PORTFOLIO, ...ROUTINE, ...READING },
  optimize: { ...OPTIMIZE, ...READING },
  backtest: { ...BACKTEST, ...READING },
  "test-var": { ...TEST_VAR, ...SPELLING },
};

export type Question = keyof typeof QUESTIONS;
