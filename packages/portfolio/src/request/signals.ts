// The options with which a researcher brings forecasts, a universe and a policy, and what reads their files.
import { settingsSchema } from "@tailfolio/backtest";
import { InputError, z } from "@tailfolio/core-plugin";
import {
  type DatedUniverse,
  type Remarks,
  type TableData,
  companionOptions,
  readDatedValues,
  readUniverse,
} from "@tailfolio/data";
import type { Loader } from "./files.js";
import { loadWeights } from "./loaders.js";
import { merged } from "./merge.js";
import { type OptionMeta, type Table, grouped, model, option, unchecked } from "./option.js";
import { LABELS } from "./parts.js";

export interface ReadTable extends DatedUniverse, Partial<Remarks> {
  /** Whether the data holds only some chosen assets, so that other names here are no surprise. */
  readonly isSelection?: boolean;
}

/** A plain table, or what `readDatedValues` or `readUniverse` of `@tailfolio/data` gave. */
export type DatedInput = TableData | ReadTable;

/** A path, or the table itself, whose rows arrive here as uses of their own. */
const loadDated: Loader = async (uses: readonly unknown[], loading, key) => {
  const { files, readOptions, extensions, note } = loading;
  if (!uses.some((use) => typeof use === "string")) {
    const isRow = Object.values(uses[0] as object).every((cell) => typeof cell !== "object" || cell === null);
    return { [key]: isRow ? uses : uses.at(-1) };
  }
  const [source, options] = [await files.source(String(merged(uses, key, note))), companionOptions(readOptions)];
  const table = await (key === "universe"
    ? readUniverse(source, (await loading.table()).returns.assets, options, extensions)
    : readDatedValues(source, options, extensions));
  return { [key]: { ...table, isSelection: readOptions.assets !== undefined } };
};

/** Each use is a table of mixes, or of their paths, by name. */
export const loadMixes: Loader = async (uses: readonly Table[], loading, key) => {
  const mixes = new Map<string, unknown>();
  for (const [name, mix] of uses.flatMap((use) => Object.entries(use))) {
    if (mixes.has(name))
      throw new InputError(`Two mixes are called ${name}. Rename one.`, { code: "bad-option", options: [key] });
    mixes.set(name, ((await loadWeights([mix as never], loading, key)) as Table)[key]);
  }
  return { [key]: Object.fromEntries(mixes) };
};

const DATED: OptionMeta = {
  json: { anyOf: [{ type: "object" }, { type: "array" }] },
  placeholder: "file",
  load: loadDated,
};

export const SIGNALS = grouped("Your own forecasts and universe", {
  /** Expected simple returns for one period, as decimals, by date and asset. A row is known at its date's close. */
  forecasts: option(
    unchecked<DatedInput>(),
    "Expected simple returns for one period, as decimals, by date and asset",
    DATED,
  ),
  /** In place of `forecasts`: values with no unit. They are standardised, then multiplied by volatility and `skill`. */
  scores: option(unchecked<DatedInput>(), "In place of forecasts: scores with no unit, by date and asset", DATED),
  /** The information coefficient that scores are taken to have. Default 0.05. */
  skill: settingsSchema.shape.skill,
  /** Who may be held: rows of name, from and to, or a table of dates by assets. */
  universe: option(
    unchecked<DatedInput>(),
    "Who may be held: rows of name, from and to, or a table of dates by assets",
    DATED,
  ),
  ...LABELS,
  /** Decides in place of the objective, or around it: an instance, or a name such as `"top-bottom:top=10"`. */
  policy: model("policies", "Decides in place of the objective or around it, such as top-bottom:top=10"),
  /** Trade today with the costs of so many periods in mind. In a backtest each period is one rebalance. */
  plan: option(z.int().min(1).max(1000), "Trade today with the costs of so many periods in mind"),
  /** The factor by which a plan's expected returns shrink each period. Default 1. */
  decay: option(
    z.number().min(0).max(1),
    "The factor by which a plan's expected returns shrink each period (default: 1)",
  ),
});
