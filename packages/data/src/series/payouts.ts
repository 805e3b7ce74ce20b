import { type Matrix, copyMatrix } from "@tailfolio/core-linalg";
import { type About, InputError } from "@tailfolio/core-plugin";
import { type Note, listOf } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Panel, observed } from "./panel.js";

/**
 * Prices with their dividends reinvested, if that is asked for. By default the dividends are only noted, since
 * some vendors print them beside a close that is already adjusted, and nothing in the file tells which.
 */
export function withDividends(panel: Panel, choice: ReadOptions["dividends"], note: Note): Panel {
  const payers = panel.assets.flatMap((asset, j) => (panel.facts.get(asset)?.dividends ? [j] : []));
  if (payers.length === 0 && choice === "add")
    throw new InputError("No dividends stand beside an unadjusted price. There are none to add.", {
      code: "bad-option",
      options: ["dividends"],
    });
  const chosen = (wanted: ReadOptions["dividends"]): number[] =>
    payers.filter((j) => panel.dated && (panel.facts.get(panel.assets[j])?.dividendChoice ?? choice) === wanted);
  const about = (columns: number[]): About => ({ code: "dividends", assets: columns.map((j) => panel.assets[j]) });
  const [open, added] = [chosen(undefined), chosen("add")];
  if (open.length > 0) {
    note(
      `The dividends beside the prices were not counted: ${listOf(reinvested(panel, open).yields)}. If the prices are adjusted for them, say to ignore them. If not, returns are too low by that much: have them added.`,
      { ...about(open), values: { dividends: "add" } },
    );
  }
  if (added.length === 0) return panel;
  const { values, yields } = reinvested(panel, added);
  note(`The dividends were reinvested on their dates: ${listOf(yields)}.`, { ...about(added), level: "info" });
  return { ...panel, values };
}

function reinvested(panel: Panel, payers: readonly number[]): { values: Matrix; yields: string[] } {
  const values = copyMatrix(panel.values);
  const yields = payers.map((j) => {
    const paid = panel.facts.get(panel.assets[j])?.dividends;
    let [shares, owed] = [1, 0];
    let isHeld = false;
    panel.days.forEach((day, t) => {
      const price = panel.values.data[t * values.columns + j];
      if (isHeld) owed += paid?.get(day) ?? 0;
      if (!(price > 0)) return;
      shares *= 1 + owed / price;
      [owed, isHeld] = [0, true];
      values.data[t * values.columns + j] = shares * price;
    });
    const { days } = observed(panel, j);
    const years = Math.max(1, (days[days.length - 1] - days[0]) / 365.25);
    return `${panel.assets[j]} (${(100 * (shares ** (1 / years) - 1)).toFixed(1)}% a year)`;
  });
  return { values, yields };
}

/** The return of a period in which a stock was delisted: its own, if it has one, compounded with the delisting's. */
export function withDelisting(own: number, delisting: number): number {
  return Number.isNaN(own) || own === delisting ? delisting : (1 + own) * (1 + delisting) - 1;
}
