// The options that several questions share.
import { settingsSchema } from "@tailfolio/backtest";
import { type Labels, type Limits, z } from "@tailfolio/core-plugin";
import { limitsSchema } from "@tailfolio/core-plugin/engine";
import { type NamedColumns, readOptionsSchema } from "@tailfolio/data";
import type { Holdings } from "../book/book.js";
import type { LevelData } from "../book/series.js";
import type { ByAsset, Data, RiskFreeSource } from "../options.js";
import { loadHoldings } from "./load-holdings.js";
import { loadCurve, loadVolatilities } from "./load-market.js";
import { loadLabels, loadRiskFree, loadTables, rateOrPath, sideLoader } from "./loaders.js";
import {
  NUMBERS_BY_NAME,
  type OptionMeta,
  PATHS_BY_NAME,
  type Table,
  grouped,
  model,
  models,
  option,
  reuse,
  unchecked,
} from "./option.js";
import { fileOptionList, nameOrMix, numbersByName, readList, riskCaps, textsByName } from "./text.js";

const settings = settingsSchema.shape;

export const READING = grouped("Reading the data", {
  ...readOptionsSchema.shape,
  exchangeRates: reuse(readOptionsSchema.shape.exchangeRates, { paths: true }),
  fileOptions: reuse(readOptionsSchema.shape.fileOptions, {
    json: { anyOf: [{ type: "array", items: { type: "string" } }, { type: "object" }] },
    placeholder: "file:option=value",
    parse: fileOptionList,
    as: (given: unknown) => ({ fileOptions: readOptionsSchema.shape.fileOptions.safeParse(given).data ?? given }),
  }),
});

const SIDE_FILES: OptionMeta = {
  json: PATHS_BY_NAME,
  placeholder: "name=file",
  paths: (table: Table, at) =>
    Object.fromEntries(Object.entries(table).map(([name, path]) => [name, typeof path === "string" ? at(path) : path])),
};
const ONE_FILE: OptionMeta = { json: { type: "string" }, placeholder: "file", paths: true };

export const SIDE = {
  /** The factors' returns or prices, for a factor model: short for `side.factors`. */
  factors: option(unchecked<Data>(), "The factors' returns or prices, for a factor model", {
    ...ONE_FILE,
    as: (factors: string) => ({ side: { factors } }),
  }),
  /** Factors, a benchmark or regressors, by the name under which a model asks for them. */
  side: option(
    unchecked<Readonly<Record<string, Data>>>(),
    "Side data that a model asks for by name, as prices or returns",
    { ...SIDE_FILES, load: sideLoader("returns") },
  ),
  /** As `side`, for series that are used as they stand and not turned into returns. */
  sideLevels: option(
    unchecked<Readonly<Record<string, Data>>>(),
    "Side data whose values are used as they stand, such as regressors",
    { ...SIDE_FILES, load: sideLoader("levels") },
  ),
};

export const LABELS = {
  /** By label, each asset's group, as in `{ Sector: { XOM: "Energy" } }`. */
  labels: option(unchecked<Labels>(), "A table with a column of names and any others, such as Sector", {
    json: { type: "object", additionalProperties: { type: "object" } },
    placeholder: "file",
    load: loadLabels,
  }),
};

export const WINDOW = {
  /** Use only the last so many returns. */
  window: option(z.int().min(1), "Use only the last so many returns (default: all)"),
};

/** What every forecast takes, of one window or of each window of a backtest. */
export const FORECAST = {
  /** The tail probability of VaR and shortfall: 0.01 for 99%. Default 0.05. */
  alpha: settings.alpha,
  /** Forecast the compounded return of the portfolio bought and held for so many periods. Default: the estimator's own. */
  horizon: reuse(settings.horizon, { description: "Forecast the portfolio bought and held for so many periods" }),
  /** How many paths to simulate for a horizon. The default depends on the size of the problem. */
  paths: settings.paths,
  /** An annual rate as a decimal, compounding; the return on cash in each row; or what loads those. Default 0. */
  riskFree: option(
    unchecked<number | ArrayLike<number> | RiskFreeSource>(),
    "The annual return on cash as a decimal, or a file of rates (default: 0)",
    { json: { type: "number" }, placeholder: "rate|file", unit: "yearly-rate", parse: rateOrPath, load: loadRiskFree },
  ),
  /** The seed of everything random. Default 1. */
  seed: settings.seed,
};

export const ESTIMATOR = {
  /** An instance such as `dcc()`, or a name such as `"dcc:model=gjr"`. Default: `auto`, if a plugin has it. */
  estimator: model("estimators", "What forecasts the returns, such as sample or dcc:innovations=t (default: auto)", {
    short: "e",
  }),
};

export const ACCOUNT = {
  /** Shares by name, a book as `readBook` gives it, or a list of those. Books are accounts, and add up. */
  holdings: option(
    unchecked<Holdings>(),
    "The shares held now, or a file for each account: YAML, JSON or a broker's table",
    {
      json: {
        anyOf: [
          NUMBERS_BY_NAME,
          { type: "object", properties: { positions: { type: "array" } }, required: ["positions"] },
        ],
      },
      placeholder: "A=10,B=5|file",
      parse: (text) => (text.includes("=") ? numbersByName(text) : text),
      load: loadHoldings,
    },
  ),
  /** The cash held now, in the base currency or else the prices'; negative if borrowed. It replaces what the holdings list in that currency. */
  cash: option(z.number(), "The cash held now", { placeholder: "amount" }),
  /** The price of one share, in the base currency if there is one. Default: the data's last. */
  prices: option(unchecked<ByAsset>(), "The price of a share, in the base currency if any (default: the data's last)", {
    json: NUMBERS_BY_NAME,
    placeholder: "A=25.1,B=80|file",
    load: loadTables,
  }),
  /** Leave these rows of the holdings out. A warning gives their stated value. */
  skip: option(z.union([z.string(), z.array(z.string())]), "Leave these rows of the holdings out", {
    json: { type: "string" },
    placeholder: "A,B",
    many: true,
    parse: readList,
  }),
  /** Par yields by tenor, for bonds and options: what `readLevels` gives for one file or for several, or a table. */
  curve: option(
    unchecked<LevelData | readonly LevelData[]>(),
    "Par yields by tenor, as the US Treasury or FRED delivers them",
    {
      json: { type: "object" },
      placeholder: "file",
      load: loadCurve,
    },
  ),
  /** By underlying, a series such as the VIX. The implied volatility of each option on it moves in proportion. */
  impliedVolatility: option(
    unchecked<Readonly<Record<string, LevelData>>>(),
    "A series such as the VIX, for the implied volatility of options on an asset to follow",
    {
      ...SIDE_FILES,
      placeholder: "asset=file",
      load: loadVolatilities,
    },
  ),
  /** For holdings that a request names as files: the heading or number of each column that is not recognised. */
  holdingsColumns: option(unchecked<NamedColumns>(), "The columns of a broker's table, where they are not recognised", {
    json: { type: "object", additionalProperties: { type: ["string", "integer"] } },
    placeholder: "symbol=Papier,quantity=3",
    parse: textsByName,
  }),
};

/** All but the loader, which is the question's own. */
export const BENCHMARK_FORM: OptionMeta = {
  json: { anyOf: [{ type: "string" }, { type: "object" }] },
  placeholder: "column|A=0.6,B=0.4|file",
  parse: nameOrMix,
  paths: (name: unknown, at, isFile) => (typeof name === "string" && isFile(name) ? at(name) : name),
};

const limits = (limitsSchema as z.ZodObject).shape;
const inJson = (key: string, type: string, description: string): z.ZodType =>
  reuse(limits[key], { json: { type }, placeholder: "json", description });

const byGroup = (key: string, description: string): z.ZodType =>
  reuse(limits[key], { json: NUMBERS_BY_NAME, placeholder: "label=n", description });

export const LIMITS = {
  /** Default: long only and fully invested. */
  limits: option(unchecked<Limits>(), "A YAML or JSON file of these limits, or the JSON itself", {
    group: "Limits on the portfolio",
    json: { type: "object" },
    placeholder: "file",
    load: loadTables,
    parts: {
      ...limits,
      bounds: inJson("bounds", "object", 'The weight of some assets: {"A":{"min":0.1,"max":0.3}}'),
      groups: inJson("groups", "object", 'The weight of some groups: {"tech":{"assets":["A","B"],"max":0.4}}'),
      linear: inJson("linear", "array", 'Any sums of weights: [{"coefficients":{"A":1,"B":-2},"min":0}]'),
      neutral: reuse(limits.neutral, {
        json: { type: "array", items: { type: "string" } },
        placeholder: "label|factors",
      }),
      minGroup: byGroup(
        "minGroup",
        "The least weight of each group of a label, or of one: sector=0.05, sector:Energy=0.1",
      ),
      maxGroup: byGroup(
        "maxGroup",
        "The most weight of each group of a label, or of one: sector=0.3, sector:Energy=0.1",
      ),
      maxRisk: reuse(limits.maxRisk, {
        description: "A cap on a risk for one period: es=0.02, or es:alpha=0.01=0.03",
        json: { anyOf: [NUMBERS_BY_NAME, { type: "array" }] },
        placeholder: "measure=cap",
        parse: riskCaps,
      }),
      constraints: models("constraints", "A further constraint", { flag: "constraint" }),
    },
  }),
};

export const COSTS = grouped("Costs", {
  /** A fraction of the amount traded: 0.001 is 10 basis points. A table is taken as `costByAsset`. */
  cost: option(
    unchecked<number | ByAsset>(),
    `${settings.cost.description}. Give both forms for a rate with exceptions`,
    {
      json: { anyOf: [{ type: "number", minimum: 0 }, NUMBERS_BY_NAME] },
      placeholder: "n|A=n,B=n",
      unit: "cost",
      as: (cost: number | ByAsset) => (typeof cost === "object" ? { costByAsset: cost } : { cost }),
    },
  ),
  /** In place of `cost`, for these assets. */
  costByAsset: option(unchecked<ByAsset>(), "The cost of trading these assets", {
    json: NUMBERS_BY_NAME,
    unit: "cost",
  }),
  /** Charged besides the other costs. */
  costModels: models("costModels", "A further cost", { flag: "costModel" }),
  /** The value traded of each asset in each period, in money: short for `sideLevels.volumes`. */
  volumes: option(unchecked<Data>(), "The value traded of each asset in each period, in money, for market impact", {
    ...ONE_FILE,
    as: (volumes: string) => ({ sideLevels: { volumes } }),
  }),
  /** The fee on the value held short, as a compounding annual rate. */
  borrowFee: settings.borrowFee,
  /** What borrowed cash pays above the risk-free rate, as a compounding annual rate. */
  cashSpread: settings.cashSpread,
  /** Wealth in money. With `volumes`, trades then pay square-root market impact. */
  portfolioSize: settings.portfolioSize,
  /** Charge the objective these costs. */
  costAware: reuse(settings.costAware, { description: "Charge the objective these costs, so that it trades less" }),
});
