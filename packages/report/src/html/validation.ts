// Choosing without cheating: what selection followed, and the paths of cross-validation.
import type { CrossValidation, StrategyResult } from "@tailfolio/backtest";
import { crossValidationTable, selectionTable } from "../tables/validation.js";
import { type Markup, type Section, markup, table } from "./markup.js";

export function selectionSection(strategies: readonly StrategyResult[]): Section | undefined {
  const followed = selectionTable(strategies);
  return (
    followed && {
      title: "Selection",
      lead: "At each rebalance it followed the strategy that had done best until then. Its record, and not the best strategy's, is what choosing would have earned.",
      content: table(followed),
    }
  );
}

export function crossValidationSection(validation: CrossValidation): Section {
  const { header, rows, title } = crossValidationTable(validation);
  const ratios = validation.strategies.map(({ paths }) => paths.flatMap(({ sharpe }) => sharpe ?? []));
  const [low, high] = [Math.min, Math.max].map((pick) => ratios.flat().reduce((a, b) => pick(a, b), 0));
  const left = (value: number): string => `left:${(4 + (92 * (value - low)) / (high - low || 1)).toFixed(1)}%`;
  const strip = (own: readonly number[]): Markup =>
    markup`<td class="interval"><i class="zero" style="${left(0)}"></i>${own.map((value) => markup`<i class="estimate path" style="${left(value)}"></i>`)}</td>`;
  return {
    title: "Cross-validation",
    lead: "Each path goes through all the data, and every stretch of it is held with weights that were chosen without it, from earlier and later rows alike. A dot is one path's Sharpe ratio, and the upright line is zero.",
    content: table({
      title,
      header: ["strategy", "", ...header.slice(1)],
      rows: rows.map(([name, ...cells], k) => [name, strip(ratios[k]), ...cells]),
    }),
  };
}
