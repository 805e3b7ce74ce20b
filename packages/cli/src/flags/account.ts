import type { Registry } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import { loadHoldings } from "@tailfolio/data/node";
import type { ByAsset } from "@tailfolio/portfolio";
import { type Command, Option } from "commander";
import { readDocument } from "../document.js";
import { readOptionsOf, readersIn } from "./data.js";
import { flagNotes, mergeTables, noteConflict } from "./repeats.js";
import { type NumbersByName, number, tablesOrPaths } from "./values.js";

type Uses = readonly (NumbersByName | string)[];

export function accountOptions(): Option[] {
  return [
    new Option(
      "--holdings <A=10,B=5|file>",
      "The shares held now, or a file of them: YAML, JSON or a broker's table; may be repeated",
    ).argParser(tablesOrPaths),
    new Option("--cash <amount>", "The cash held now").argParser(number),
    new Option("--prices <A=25.1,B=80|file>", "The price of a share (default: the data's last)").argParser(
      tablesOrPaths,
    ),
  ];
}

/** All uses of a flag that takes numbers by name or a YAML or JSON file of them. The library checks the names and values. */
export function numbersOf(command: Command, flag: string): ByAsset | undefined {
  const uses = command.getOptionValue(flag) as Uses | undefined;
  const parts = uses?.map((use) => (typeof use === "string" ? (readDocument(use, `file of ${flag}`) as ByAsset) : use));
  return parts && mergeTables(command, `--${flag}`, parts);
}

const isDocument = (path: string): boolean => {
  if (/\.(ya?ml|json)$/i.test(path)) return true;
  try {
    return Object.values(readDocument(path, "file")).every((value) => typeof value === "number");
  } catch {
    return false;
  }
};

/**
 * Replaces each path of --holdings by its shares, and moves the cash that the files list to --cash. Files are
 * accounts, so their cash adds up; an amount that was typed wins over it.
 */
export async function loadBrokerTables(command: Command, table: LoadedReturns, registry: Registry): Promise<void> {
  const { assets } = table.returns;
  const options = { assets, currency: table.currency, decimal: readOptionsOf(command).decimal };
  const parts: NumbersByName[] = [];
  const amounts: number[] = [];
  for (const use of new Set(command.getOptionValue("holdings") as Uses)) {
    if (typeof use === "string" && !isDocument(use)) {
      const { shares, cash, notes } = await loadHoldings(use, options, readersIn(registry));
      flagNotes(command).push(...notes);
      parts.push(shares);
      if (cash !== undefined) amounts.push(cash);
      continue;
    }
    const entries = Object.entries(typeof use === "string" ? readDocument(use, "file of holdings") : use);
    const isCash = ([name, amount]: [string, unknown]): boolean =>
      /^cash$/i.test(name) && !assets.includes(name) && typeof amount === "number";
    parts.push(Object.fromEntries(entries.filter((entry) => !isCash(entry))) as NumbersByName);
    amounts.push(...entries.filter(isCash).map(([, amount]) => amount as number));
  }
  command.setOptionValue("holdings", parts);
  if (amounts.length === 0) return;
  const [listed, typed] = [amounts.reduce((a, b) => a + b), command.getOptionValue("cash") as number | undefined];
  if (typed === undefined) command.setOptionValue("cash", listed);
  else noteConflict(command, "The cash, in the holdings and in --cash,", listed, typed);
}

export async function accountOf(command: Command): Promise<{ holdings?: ByAsset; cash?: number; prices?: ByAsset }> {
  return { holdings: numbersOf(command, "holdings"), cash: command.opts().cash, prices: numbersOf(command, "prices") };
}
