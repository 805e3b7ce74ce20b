import { type Stress, risk } from "@tailfolio/portfolio";
import { loadReturns } from "@tailfolio/data/node";
import { type Command, Option } from "commander";
import { accountOf, accountOptions, numbersOf } from "../flags/account.js";
import { filesOf } from "../flags/config.js";
import { addDataFlags, readOptionsOf, readersIn } from "../flags/data.js";
import { count, list, number, numbersByName, tablesOrPaths } from "../flags/values.js";
import { type WindowFlags, addWindowFlags, runOnWindow } from "../one-window.js";

interface RiskFlags extends WindowFlags {
  readonly value?: number;
  readonly last?: number;
  readonly detail?: boolean;
}

export function configure(command: Command): void {
  // One list for both flags, since the results keep the order in which they were asked for.
  const stress: Stress[] = [];
  addWindowFlags(command)
    .option("--last <n>", "Test the in-sample VaR on the last n periods", count)
    .option("--detail", "Add the distribution, the fan, the VaR's past record and the crises, as --out does")
    .action((files: string[], flags: RiskFlags) => run(files, flags, command, stress));
  const portfolio = [
    new Option("--weights <A=0.4,B=0.6|file>", "What the weights leave of 1 is cash; may be repeated").argParser(
      tablesOrPaths,
    ),
    new Option("--value <amount>", "With weights: what the portfolio is worth").argParser(number),
    ...accountOptions(),
  ];
  for (const option of portfolio) command.addOption(option.helpGroup("The portfolio (default: equal weights):"));
  const stresses = [
    new Option(
      "--stress <from..to|name>",
      "Replay a period, a crisis such as lehman or covid, all crises, or the worst (worst:10 for 10 periods)",
    ).argParser((text) => (stress.push(...list(text)), stress)),
    new Option("--shock <A=-0.2,B=0.02>", "Move these assets, and let the others follow").argParser(
      (text) => (stress.push({ shock: numbersByName(text) }), stress),
    ),
  ];
  for (const option of stresses) command.addOption(option.helpGroup("Stress (both may be repeated):"));
  addDataFlags(command);
}

function run(named: string[], flags: RiskFlags, command: Command, stress: readonly Stress[]): Promise<void> {
  const files = filesOf(command, named);
  const { from, to, ...unselected } = readOptionsOf(command);
  const hasMore = (from ?? to) !== undefined && !files.includes("-");
  return runOnWindow(files, command, async (table, options, registry) =>
    risk(table, {
      ...options,
      ...(await accountOf(command)),
      weights: numbersOf(command, "weights"),
      value: flags.value,
      last: flags.last,
      stress,
      detail: flags.detail ?? flags.out !== undefined,
      history: hasMore ? () => loadReturns(files, unselected, readersIn(registry)) : undefined,
    }),
  );
}
