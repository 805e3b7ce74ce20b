import type { ByAsset } from "@tailfolio/portfolio";
import { type Command, Option } from "commander";
import { readDocument } from "../document.js";
import { mergeTables } from "./repeats.js";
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

export async function accountOf(command: Command): Promise<{ holdings?: ByAsset; cash?: number; prices?: ByAsset }> {
  return { holdings: numbersOf(command, "holdings"), cash: command.opts().cash, prices: numbersOf(command, "prices") };
}
