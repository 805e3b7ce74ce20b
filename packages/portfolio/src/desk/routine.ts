// The daily routine of a risk desk. All of it but the earlier date rests on the forecast's own fit and scenarios.
import { type DecisionContext, type Forecast, type Returns, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { benchmarkOf } from "@tailfolio/core-plugin/engine";
import { BENCHMARK, benchmarkFor } from "../benchmark.js";
import type { BenchmarkOption } from "../options.js";
import { type BookForecast, bookForecast, isLinear } from "../book/book-forecast.js";
import { type Position, type ValuedBook, isBaseCash, sumBy } from "../book/book.js";
import { listed } from "../request/option.js";
import type { Outlook, RiskResult } from "../risk/assess.js";
import { inMoney } from "../window/describe.js";
import type { FittedWindow } from "../window/fitted-window.js";
import { describeBreakdown, partsBy } from "./breakdown.js";
import { type Earlier, describeChange } from "./change.js";
import { bookOfWeights } from "./considered.js";
import { Gains } from "./gains.js";
import { type Standing, VAR_LIMITS, complianceOf } from "./limits.js";
import type { Plan } from "./plan.js";
import { readRecord } from "./record.js";
import { describeRelative, lawAgainst } from "./relative.js";
import { tested } from "./test-var.js";
import { leastVarianceHedge, restoredMix, withPurchases } from "./what-if.js";

/** Fits the request's estimator for another book, which may be of an earlier date. */
export type Refit = (book: ValuedBook) => Promise<Outlook>;

/** The benchmark as it was given, with its returns on the data's rows if it is a series of its own. */
export interface GivenIndex {
  readonly option: BenchmarkOption;
  readonly series?: Returns;
}

interface Index {
  readonly name: string;
  /** For as much money as the book's capital. */
  readonly positions: readonly Position[];
  readonly residualVariance?: number;
  /** Whether it is a mix, and not a regression. */
  readonly isGiven: boolean;
}

type Outcome = Pick<RiskResult, "forecast" | "money">;

export class Routine {
  /** With a column for each position that is asked about. */
  readonly #view: BookForecast;
  readonly #book: ValuedBook;
  readonly #index?: Index;
  readonly #context: DecisionContext;

  /** @param fitted The outlook's, with this answer's own notes. */
  constructor(
    private readonly plan: Plan,
    private readonly fitted: FittedWindow,
    private readonly outlook: Outlook,
    benchmark: GivenIndex | undefined,
  ) {
    const { positions, trade, hedges, target } = plan;
    const { returns, context } = fitted;
    const book = (this.#book = positions.book ?? bookOfWeights(positions, positions.table, returns.assets));
    const riskFree = fitted.interest(outlook.forecast.horizon);
    this.#context = {
      ...context,
      periodsPerYear: returns.periodsPerYear,
      riskFree,
      window: () => returns,
      labels: plan.options.labels,
    };
    this.#index = benchmark === undefined ? undefined : this.#indexOf(benchmark, outlook.forecast);
    const wanted = [...(target?.keys() ?? [])].map((asset) => book.share(asset, 1));
    const extra = [...trade, ...hedges, ...wanted, ...(this.#index?.positions ?? [])];
    this.#view = bookForecast(book, fitted, outlook.forecast, extra, outlook.paths);
  }

  /** A book that is revalued is so once, for the routine and the forecast itself. A linear one keeps its exact figures. */
  get sharedView(): BookForecast | undefined {
    return isLinear(this.#book.positions) ? undefined : this.#view;
  }

  async answer(refit: Refit): Promise<Partial<RiskResult>> {
    const { options, trade, hedges, target } = this.plan;
    const [book, { note }] = [this.#book, this.#context];
    const { positions } = book;
    const { forecast } = this.outlook;
    const gains = new Gains(this.fitted, this.#view, book.capital);
    const index = this.#index && { ...this.#index, weights: gains.weightsOf(this.#index.positions) };
    const standing: Standing = {
      gains,
      context: this.#context,
      benchmark: index && {
        ...index,
        valueAtRisk: -lawAgainst(gains, index, index.weights, 0).quantile(this.fitted.alpha),
      },
      partsBy: (label, some) => partsBy(label, some, options.labels, note),
    };
    const hasLimits =
      Object.values(options.limits ?? {}).some((each) => each !== undefined) ||
      VAR_LIMITS.some((key) => options[key] !== undefined);
    if (options.limits?.maxTurnover !== undefined && trade.length === 0)
      note("Turnover is checked only for a trade.", { code: "unused-option", level: "info", options: ["trade"] });
    const groupings = new Map(listed(options.by).map((label) => [label, standing.partsBy(label, positions)]));
    const traded = withPurchases(positions, trade);
    const earlier = this.plan.earlier?.(book);
    const record =
      options.record &&
      tested(
        readRecord(options.record, options, this.fitted.alpha, note),
        { ...this.fitted, horizon: forecast.horizon },
        note,
      );
    return {
      title: options.title,
      levels:
        options.confidence === undefined
          ? undefined
          : listed(options.confidence).map((level) => this.#lossesAt(level, gains)),
      ...(groupings.size > 0 && describeBreakdown(groupings, gains, positions)),
      compliance: hasLimits ? complianceOf(options, positions, standing) : undefined,
      relative:
        index &&
        standing.benchmark &&
        describeRelative(index.name, standing.benchmark, gains, positions, this.#hasMoney),
      afterTrade:
        trade.length === 0
          ? undefined
          : {
              quantities: byName(trade, ({ quantity }) => quantity),
              value: book.value,
              ...this.#outcomeOf(traded, gains),
              compliance: hasLimits
                ? complianceOf(options, traded, {
                    ...standing,
                    context: { ...this.#context, holdings: gains.weightsOf(positions) },
                  })
                : undefined,
            },
      hedge: hedges.length === 0 ? undefined : this.#hedgeOf(leastVarianceHedge(positions, hedges, gains), gains),
      rebalance: target && this.#rebalanceOf(restoredMix(book, target, options, note), gains),
      change: earlier && (await this.#changeSince(earlier, gains, refit)),
      deskRecord: record?.record,
      deskCoverage: record?.coverage,
    };
  }

  get #hasMoney(): boolean {
    return this.plan.positions.value !== undefined;
  }

  #outcomeOf(positions: readonly Position[], gains: Gains): Outcome {
    const forecast = gains.riskOf(positions);
    return { forecast, money: this.#hasMoney ? inMoney(forecast, gains.capital) : undefined };
  }

  #lossesAt(confidence: number, gains: Gains): NonNullable<RiskResult["levels"]>[number] {
    const alpha = Number((1 - (confidence > 1 ? confidence / 100 : confidence)).toPrecision(10));
    const { valueAtRisk, expectedShortfall } = gains.riskOf(this.#book.positions, alpha);
    const money = { valueAtRisk: gains.capital * valueAtRisk, expectedShortfall: gains.capital * expectedShortfall };
    return { alpha, valueAtRisk, expectedShortfall, money: this.#hasMoney ? money : undefined };
  }

  #hedgeOf(bought: readonly Position[], gains: Gains): RiskResult["hedge"] {
    return {
      quantities: this.plan.positions.book && byName(bought, ({ quantity }) => quantity),
      amounts: byName(bought, ({ value }) => value),
      ...this.#outcomeOf(withPurchases(this.#book.positions, bought), gains),
    };
  }

  #rebalanceOf({ positions, ...orders }: ReturnType<typeof restoredMix>, gains: Gains): RiskResult["rebalance"] {
    // After a deposit, returns are shares of the larger sum.
    const { money } = this.#outcomeOf(positions, gains);
    const worth = gains.capital + (this.plan.options.deposit ?? 0);
    const forecast = gains.riskOf(positions);
    return { ...orders, forecast: { ...forecast, ...inMoney(forecast, gains.capital / worth) }, money };
  }

  /** An index outside the assets is its regression on them, and a variance of its own. */
  #indexOf({ option, series }: GivenIndex, forecast: Forecast): Index {
    const [book, { all, returns }] = [this.#book, this.fitted];
    const priced = selectAssets(
      returns,
      returns.assets.flatMap((name, j) => (book.kindOf(name) === "price" ? j : [])),
    );
    const side = series && { [BENCHMARK]: sliceReturns(series, series.dates.length - returns.dates.length) };
    const { name, given } = benchmarkFor(option, all.returns, { ...priced, side });
    const context = { ...this.#context, window: () => priced };
    const { weights, residualVariance } =
      "weights" in given ? { ...given, residualVariance: undefined } : benchmarkOf(given, forecast, context);
    const positions = priced.assets.flatMap((asset, j) => {
      const value = weights[j] * book.capital;
      return value === 0 ? [] : { ...book.share(asset, value / (book.levels.get(asset) ?? 1)), value };
    });
    return { name, positions, residualVariance, isGiven: "weights" in given };
  }

  async #changeSince(earlier: Earlier, gains: Gains, refit: Refit): Promise<RiskResult["change"]> {
    const { then, today } = earlier;
    const stage = (
      book: ValuedBook,
      { fitted, forecast, paths }: Outlook,
    ): { gains: Gains; positions: readonly Position[] } => ({
      gains: new Gains(fitted, bookForecast(book, fitted, forecast, [], paths), book.capital),
      positions: book.positions,
    });
    const before = await refit(then);
    const now = { gains, positions: this.#book.positions };
    const factors = today.positions.flatMap(({ instrument }) => instrument.factors);
    const isCovered = factors.every((name) => this.outlook.forecast.assets.includes(name));
    const kept = today === this.#book ? now : stage(today, isCovered ? this.outlook : await refit(today));
    return describeChange(earlier, [stage(then, before), stage(today, before), kept, now]);
  }
}

const byName = (positions: readonly Position[], amount: (position: Position) => number): Record<string, number> =>
  Object.fromEntries(
    sumBy(
      positions.filter((each) => !isBaseCash(each)),
      ({ name }) => name,
      amount,
    ),
  );
