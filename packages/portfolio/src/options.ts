// The options that the three calls share, and the checks on them.
import { type Estimator, InputError, type Plugin, type Returns, type SpecLike, suggest } from "@tailfolio/core-plugin";
import { type LoadedReturns, type ReadOptions, type TableData, readOptionsSchema } from "@tailfolio/data";
import type { SavedFit } from "./window/saved-fit.js";

/**
 * Prices or returns, oldest first: rows of numbers, rows of objects, an object of columns, `Returns`, or what
 * `@tailfolio/data` loaded. Plain tables are read by the rules for files, and each guess is in the result's notes.
 */
export type Data = Returns | LoadedReturns | TableData;

/** A figure for each of some assets, by name. */
export type ByAsset = Readonly<Record<string, number>>;

export interface WindowOptions extends ReadOptions {
  /** Use only these assets. For rows of numbers with no header, the names of the columns. */
  readonly assets?: readonly string[];
  /** Use only the last so many returns. */
  readonly window?: number;
  /** Factors, a benchmark or regressors, by the name under which a model asks for them. */
  readonly side?: Readonly<Record<string, Data>>;
  /** As `side`, for series that are used as they stand and not turned into returns. */
  readonly sideLevels?: Readonly<Record<string, Data>>;
  /** Where to find the models that are given by name. An instance brings its own plugin. */
  readonly plugins?: readonly Plugin[];
}

export type RiskFreeSource = (window: Returns) => Promise<{ rates: ArrayLike<number>; notes: readonly string[] }>;

export interface ForecastingOptions extends WindowOptions {
  /** An instance such as `dcc()`, or a name such as `"dcc:model=gjr"`. Default: `auto`, if a plugin has it. */
  readonly estimator?: Estimator | SpecLike;
  /** The tail probability of VaR and shortfall: 0.01 for 99%. Default 0.05. */
  readonly alpha?: number;
  /** Forecast the compounded return of the portfolio bought and held for so many periods. Default: the estimator's own. */
  readonly horizon?: number;
  /** How many paths to simulate for a horizon. The default depends on the size of the problem. */
  readonly paths?: number;
  /** An annual rate as a decimal, compounding; the return on cash in each row; or what loads those. Default 0. */
  readonly riskFree?: number | ArrayLike<number> | RiskFreeSource;
  /** Default 1. */
  readonly seed?: number;
  /** Is given the fit as plain JSON, to store for `resume`. */
  readonly saveFit?: (saved: SavedFit) => void;
  /** A saved fit. It is moved over the data's new rows with its parameters kept. */
  readonly resume?: SavedFit;
}

export const WINDOW_KEYS: readonly string[] = ["window", "side", "sideLevels", "plugins"];
export const FORECASTING_KEYS: readonly string[] = [
  ...WINDOW_KEYS,
  ...["estimator", "alpha", "horizon", "paths", "riskFree", "seed", "saveFit", "resume"],
];

export function refuseUnknownOptions(call: string, options: object, own: readonly string[]): void {
  if (typeof options !== "object" || options === null) throw new InputError(`${call} needs an object of options.`);
  const known = [...own, ...Object.keys(readOptionsSchema.shape)];
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new InputError(`There is no option "${unknown}" for ${call}. ${suggest(unknown, known)}`);
}

export function readOptionsIn(options: WindowOptions): ReadOptions {
  return Object.fromEntries(
    Object.entries(options).filter(
      ([key, value]) => Object.hasOwn(readOptionsSchema.shape, key) && value !== undefined,
    ),
  );
}

/** A table by name as a map, if every name is an asset and every value a number. `what` is plural, as in "holdings". */
export function checkedByAsset(what: string, table: ByAsset, assets: readonly string[]): Map<string, number> {
  if (typeof table !== "object" || table === null || "length" in table || table instanceof Map)
    throw new InputError(`Give the ${what} by name, as in { ${assets[0]}: 1 }.`);
  const known = new Set(assets);
  for (const [asset, value] of Object.entries(table)) {
    if (!known.has(asset))
      throw new InputError(`The ${what} name ${asset}, which is not in the data. ${suggest(asset, assets)}`);
    if (!Number.isFinite(value))
      throw new InputError(`The ${what} give ${asset} the value ${JSON.stringify(value)}. Give a number.`);
  }
  return new Map(Object.entries(table));
}
