// What the calls share beside the declarations of their options.
import { type Finding, InputError, type Plugin, type Returns, suggest } from "@tailfolio/core-plugin";
import type { LoadedReturns, ReadOptions, TableData } from "@tailfolio/data";
import type { Watching } from "./progress.js";
import type { SavedFit } from "./window/saved-fit.js";

/**
 * Prices or returns, oldest first: rows of numbers, rows of objects, an object of columns, `Returns`, or what
 * `@tailfolio/data` loaded. Plain tables are read by the rules for files, and each guess is in the result's notes.
 */
export type Data = Returns | LoadedReturns | TableData;

/** A figure for each of some assets, by name. */
export type ByAsset = Readonly<Record<string, number>>;

/** The name of an asset, a mix of the assets, or one series of prices or returns. */
export type BenchmarkOption = string | ByAsset | Data;

/** The risk-free rate as a benchmark, unless a column has this name. */
export const isCash = (name: unknown): boolean => typeof name === "string" && name.toLowerCase() === "cash";

/**
 * A period to replay, or a shock. A period is `"2008-09-15..2008-11-20"`, a crisis by name such as `"covid"`,
 * `"crises"` for all that the data covers, `"worst"` for the history's worst stretches of several lengths, or
 * `"worst:10"` for its three worst of 10 periods. A shock gives some assets' simple returns, as decimals.
 */
export type Stress = string | { readonly shock: ByAsset };

export type RiskFreeSource = (
  window: Returns,
) => Promise<{ rates: ArrayLike<number>; notes: readonly string[]; findings?: readonly Finding[] }>;

/** What every call takes beside its request. */
export interface CallOptions extends ReadOptions, Watching {
  /** Use only these assets. For rows of numbers with no header, the names of the columns. */
  readonly assets?: readonly string[] | undefined;
  /** Where to find the models that are given by name. An instance brings its own plugin. */
  readonly plugins?: readonly Plugin[] | undefined;
}

export interface Resuming {
  /** Is given the fit as plain JSON, to store for `resume`. */
  readonly saveFit?: ((saved: SavedFit) => void) | undefined;
  /** A saved fit. It is moved over the data's new rows with its parameters kept. */
  readonly resume?: SavedFit | undefined;
}

/** Lets a call see which options were given, and still refuse a misspelt one when it is compiled. */
export type Only<Known, Given> = Readonly<Record<Exclude<keyof Given, keyof Known>, never>>;

export const BESIDE = ["plugins", "signal", "onProgress"] as const satisfies readonly (keyof CallOptions)[];
export const BESIDE_A_FIT = [...BESIDE, "saveFit", "resume"] as const;

/**
 * A table by name as a map, if every name is an asset and every value a number. `what` is plural, as in "holdings", and
 * `option` is the request's key where that differs.
 */
export function checkedByAsset(
  what: string,
  table: ByAsset,
  assets: readonly string[],
  option = what,
): Map<string, number> {
  if (typeof table !== "object" || table === null || "length" in table || table instanceof Map)
    throw new InputError(`Give the ${what} by name, as in { ${assets[0]}: 1 }.`, { options: [option] });
  const known = new Set(assets);
  for (const [asset, value] of Object.entries(table)) {
    if (!known.has(asset))
      throw new InputError(`The ${what} name ${asset}, which is not in the data. ${suggest(asset, assets)}`, {
        options: [option],
      });
    if (!Number.isFinite(value))
      throw new InputError(`The ${what} give ${asset} the value ${JSON.stringify(value)}. Give a number.`, {
        options: [option],
      });
  }
  return new Map(Object.entries(table));
}
