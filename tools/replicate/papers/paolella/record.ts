import { type StudyResult, withCosts } from "@tailfolio/backtest";
import type { Returns } from "@tailfolio/core-plugin";
import { mean } from "@tailfolio/core-stats";
import { fixed, percent } from "../../markdown.js";
import { COST, type Measured, type Run, measure } from "./measure.ts";
import { runDaily } from "./study.ts";

/** The headings of `cellsOf`. */
export const COLUMNS = [
  "log Sharpe",
  "over seeds",
  "after 10 bp",
  "Sharpe",
  "after 10 bp",
  "traded a day, %",
  "days in cash, %",
  "days kept, %",
];

/** Each strategy's runs on one market, before and after costs, with 1/N first. */
export class TrackRecord {
  readonly #runs = new Map<string, { gross: Run; figures: Measured }[]>();

  constructor(private readonly returns: Returns) {}

  get names(): string[] {
    return [...this.#runs.keys()];
  }

  async run(study: Parameters<typeof runDaily>[1]): Promise<StudyResult> {
    const result = await runDaily(this.returns, study);
    const priced = withCosts(result, this.returns, COST);
    if (this.#runs.size === 0) this.#add(result.benchmark, priced.benchmark);
    result.strategies.forEach((strategy, k) => this.#add(strategy, priced.strategies[k]));
    return result;
  }

  runsOf(...names: string[]): Run[] {
    return names.flatMap((name) => this.#runs.get(name) ?? []).map(({ gross }) => gross);
  }

  /** Means over the strategy's runs. */
  cellsOf(name: string): string[] {
    const each = (key: keyof Measured): number[] => (this.#runs.get(name) ?? []).map(({ figures }) => figures[key]);
    const ratios = each("logSharpe");
    return [
      fixed(mean(ratios)),
      ratios.length > 1 ? `${fixed(Math.min(...ratios))} to ${fixed(Math.max(...ratios))}` : "",
      ...(["logSharpeNet", "sharpe", "sharpeNet"] as const).map((key) => fixed(mean(each(key)))),
      ...(["turnover", "inCash", "kept"] as const).map((key) => percent(mean(each(key)), 0)),
    ];
  }

  #add(gross: Run, net: Run): void {
    const earlier = this.#runs.get(gross.name) ?? [];
    this.#runs.set(gross.name, [...earlier, { gross, figures: measure(this.returns, gross, net) }]);
  }
}
