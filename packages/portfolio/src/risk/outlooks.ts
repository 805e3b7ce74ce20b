// The fits and forecasts behind `risk`. The last is kept for as long as the next portfolio can use it.
import { type Registry, lazy } from "@tailfolio/core-plugin";
import { modelFindings, relevanceOf, resolveModel } from "@tailfolio/core-plugin/engine";
import type { LoadedReturns } from "@tailfolio/data";
import { isLinear, usualScenarios } from "../book/book-forecast.js";
import type { ValuedBook } from "../book/book.js";
import type { Data } from "../options.js";
import type { DRIFT } from "../request/desk.js";
import type { Options } from "../request/option.js";
import { type ForecastingOptions, fitWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";
import { tableOf, withoutSide } from "../window/table.js";
import { type Held, heldIn } from "../window/young.js";
import type { Outlook } from "./assess.js";
import { fanOf } from "./fan.js";
import { type Positions, weighed } from "./positions.js";

export interface RiskModelOptions extends ForecastingOptions, Options<typeof DRIFT> {
  /** Gives more rows than the data has, for a stress outside them. */
  readonly history?: (() => Promise<Data>) | undefined;
}

type OnTable = Positions & { readonly table: LoadedReturns };

const USUAL_PATHS = 100_000;

/** A book that is revalued needs scenarios even for one period, and a column of them for each position. */
const scenariosFor = (book: ValuedBook | undefined): number | undefined =>
  book && !isLinear(book.positions) ? usualScenarios(book, USUAL_PATHS) : undefined;

/** @param asked Factors beside those held that must be in the window. */
function heldOf({ table, factors, weights = new Map() }: OnTable, asked: readonly string[]): Held {
  const own = factors ?? [...weights].flatMap(([asset, weight]) => (weight === 0 ? [] : asset));
  return heldIn(table.returns, own.length > 0 ? [...new Set([...own, ...asked])] : [], true);
}

export class Outlooks {
  #kept?: { readonly key: string; readonly focus: string; readonly outlook: Outlook };
  readonly #history = lazy(async (): Promise<LoadedReturns> => {
    const unselected = { ...withoutSide(this.options), from: undefined, to: undefined };
    return tableOf((await this.options.history?.()) ?? this.data, unselected);
  });

  constructor(
    private readonly data: Data,
    private readonly table: LoadedReturns,
    private readonly options: RiskModelOptions,
    private readonly registry: Registry,
  ) {}

  /** @param step Is called once the estimator is fitted. */
  async of(positions: OnTable, asked: readonly string[], step: () => Promise<void>): Promise<Outlook> {
    const { returns, quotedIn } = positions.table;
    const held = heldOf(positions, asked);
    // A book may add factors and convert assets, and a young holding changes the window.
    const added = returns.assets.slice(this.table.returns.assets.length);
    const contents = added.length > 0 && returns.values.data.reduce((total, value) => total + (value || 0), 0);
    const key = JSON.stringify([added, contents, scenariosFor(positions.book), quotedIn, held]);
    const focus = String(relevanceOf(Float64Array.from(returns.assets, (asset) => positions.weights?.get(asset) ?? 0)));
    const kept = this.#kept;
    if (kept?.key === key && (kept.focus === focus || !kept.outlook.fitted.estimator.poolsAssets))
      return step().then(() => kept.outlook);
    const outlook = await this.#fit(positions, held, this.options, step);
    this.#kept = { key, focus, outlook };
    return outlook;
  }

  /** For another book, perhaps on an earlier date, as a run of its own would have fitted it. Nothing is saved. */
  anew(book: ValuedBook, { fitted }: Outlook): Promise<Outlook> {
    const { resume, window, riskFree } = this.options;
    const positions = { ...weighed(book), table: book.table };
    const rows = book.table.returns.dates.length;
    const isByRow = typeof riskFree === "object" && riskFree.length === this.table.returns.dates.length;
    const options = {
      ...{ ...this.options, estimator: fitted.estimator, seed: fitted.seed, saveFit: undefined, resume: undefined },
      window: resume || window !== undefined ? Math.min(window ?? fitted.returns.dates.length, rows) : undefined,
      riskFree: isByRow ? Array.from(riskFree).slice(0, rows) : riskFree,
    };
    return this.#fit(positions, heldOf(positions, []), options);
  }

  async #fit(
    { table, weights, book }: OnTable,
    held: Held,
    options: RiskModelOptions,
    step?: () => Promise<void>,
  ): Promise<Outlook> {
    const { horizon, paths } = options;
    const expectedReturns =
      options.expectedReturns === undefined
        ? undefined
        : resolveModel(this.registry, "meanModels", options.expectedReturns);
    const fitted = { ...(await fitWindow(table, options, this.registry, held, weights)), expectedReturns };
    fitted.findings.push(...modelFindings({}, expectedReturns));
    await step?.();
    const scenarios = scenariosFor(book);
    const forecast = forecastOf(fitted, {
      horizon,
      paths: scenarios !== undefined && (horizon ?? 1) === 1 ? undefined : paths,
      usualPaths: scenarios ?? USUAL_PATHS,
    });
    return { fitted, forecast, paths, fan: lazy(() => fanOf(fitted, forecast)), history: this.#history };
  }
}
