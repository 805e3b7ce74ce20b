import { InputError, suggest } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import type { Account } from "@tailfolio/optimizers";
import { type Command, Option } from "commander";
import { readDocument } from "../document.js";
import { number, numbersByName } from "./values.js";

type Table = Readonly<Record<string, number>>;

export interface AccountFlags {
  readonly holdings?: Table | string;
  readonly cash?: number;
  readonly prices?: Table | string;
  readonly cost?: number;
}

const tableOrPath = (text: string): Table | string => (text.includes("=") ? numbersByName(text) : text);

export function addAccountFlags(command: Command): void {
  const options = [
    new Option("--holdings <A=10,B=5>", "The shares held now, or a YAML or JSON file of them").argParser(tableOrPath),
    new Option("--cash <amount>", "The cash held now").argParser(number),
    new Option(
      "--prices <A=25.1,B=80>",
      "The prices to trade at, or a file of them (default: the data's last)",
    ).argParser(tableOrPath),
    new Option(
      "--cost <n>",
      "The cost of the trades, as a fraction of their amount (default: --trading-cost)",
    ).argParser(number),
  ];
  for (const option of options) command.addOption(option.helpGroup("Trades in whole shares:"));
}

/** The account over every asset of the data, if the flags describe one. */
export function accountOf(
  flags: AccountFlags,
  { returns: { assets }, lastPrices }: LoadedReturns,
): Account | undefined {
  if (flags.holdings === undefined && flags.cash === undefined) {
    const idle = (["prices", "cost"] as const).find((flag) => flags[flag] !== undefined);
    if (!idle) return undefined;
    const hint = idle === "cost" ? " For costs inside the objective, use --trading-cost." : "";
    throw new InputError(`--${idle} applies to the trades, so give --holdings or --cash too.${hint}`);
  }
  if (!lastPrices && flags.prices === undefined)
    throw new InputError("The data holds returns, so there are no prices to trade at. Give them with --prices.");
  const [shares, prices] = (["holdings", "prices"] as const).map((flag) => tableOf(flag, flags[flag], assets));
  return {
    assets,
    prices: assets.map((asset, j) => prices.get(asset) ?? lastPrices?.[j] ?? NaN),
    shares: assets.map((asset) => shares.get(asset) ?? 0),
    cash: flags.cash,
  };
}

function tableOf(flag: string, given: Table | string = {}, assets: readonly string[]): Map<string, number> {
  const entries = Object.entries(typeof given === "string" ? readDocument(given, `file of ${flag}`) : given);
  for (const [asset, value] of entries) {
    if (!assets.includes(asset))
      throw new InputError(`--${flag} names ${asset}, which is not in the data. ${suggest(asset, assets)}`);
    if (!Number.isFinite(value))
      throw new InputError(`--${flag} gives ${asset} the value ${JSON.stringify(value)}. Give a number.`);
  }
  return new Map(entries as [string, number][]);
}
