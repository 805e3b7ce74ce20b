import type { Performance } from "@tailfolio/backtest";
import type { SignalRecord } from "@tailfolio/core-plugin/engine";
import { assetsTable, groupTables, signalTable } from "../tables/attribution.js";
import { type Section, folded, markup, table } from "./markup.js";

export function signalSection(signal: SignalRecord | undefined): Section | undefined {
  const record = signalTable(signal);
  return (
    record && {
      title: "The signal",
      lead: "How well each date's row ranked the returns that followed. Good signals reach 0.05 to 0.1, and one that fades slowly is cheaper to trade.",
      content: table(record),
    }
  );
}

export function attributionSection(strategies: readonly Performance[], benchmark: string): Section | undefined {
  const content = strategies.flatMap((strategy, k) => {
    const tables = [assetsTable(strategy) ?? [], groupTables(strategy, benchmark)].flat().map((each) => table(each));
    return tables.length === 0 || k === 0 ? tables : [folded(strategy.name, markup`${tables}`)];
  });
  const lead = "The money that each part gained, after compounding. The parts add up to the whole.";
  return content.length > 0 ? { title: "Where the return came from", lead, content } : undefined;
}
