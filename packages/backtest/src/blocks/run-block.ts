import { type Vector, filled } from "@tailfolio/core-linalg";
import { type FitContext, type Registry, lazy, messageOf } from "@tailfolio/core-plugin";
import { type Correction, blame, defaultSolvers, estimatorFinder } from "@tailfolio/core-plugin/engine";
import { deriveSeed } from "@tailfolio/core-stats";
import { Tariff } from "../costs/tariff.js";
import { returnsFor } from "../study/benchmark.js";
import type { Market } from "../study/market.js";
import { Universe } from "../universe.js";
import { heldAmong } from "./decide.js";
import type { Block, Job, RiskPoint } from "./job.js";
import { NoteCounter } from "./note-counter.js";
import type { Group, Member, Plan } from "./plan.js";
import { riskPoint } from "./risk-point.js";
import { RollingFit, type State, isStepwise } from "./rolling-fit.js";
import { type Ground, StrategyWalk } from "./strategy-walk.js";

/** A block depends on its job alone, and not on what ran before it or where. `onRebalance` is told how many are done. */
export type BlockRunner = (job: Job, signal?: AbortSignal, onRebalance?: (done: number) => void) => Promise<Block>;

/** How long the thread may be kept from its timers, signals and messages. */
const BREATH_MS = 100;

export function blockRunner(
  market: Market,
  plan: Plan,
  registry: Registry,
  universe = new Universe(market.returns),
): BlockRunner {
  const { settings, benchmark, labels, costs = [] } = plan;
  const tariff = new Tariff(costs, market.returns);
  const decisionRows = new Set(plan.schedule);
  const ground = {
    market,
    settings,
    benchmark,
    labels,
    decisionRows,
    tariff,
    registry,
    solvers: defaultSolvers(registry),
  };
  let lastBreath = performance.now();
  return async (job, signal, onRebalance) => {
    const walk = new GroupWalk(ground, plan, universe, job);
    for (let index = job.first; index < job.end; index++) {
      if (performance.now() - lastBreath > BREATH_MS) {
        await new Promise((resume) => setTimeout(resume));
        lastBreath = performance.now();
      }
      signal?.throwIfAborted();
      await walk.rebalance(index);
      walk.holdUntilNext(index);
      onRebalance?.(index + 1 - job.first);
    }
    return walk.outcome();
  };
}

/** One estimator's way through a block, with the strategies that share it. */
class GroupWalk {
  readonly #group: Group;
  readonly #rolling: RollingFit;
  readonly #strategies: StrategyWalk[];
  readonly #reference: RiskPoint[] = [];
  readonly #notes = new NoteCounter();
  readonly #find: FitContext["find"];
  /** As of the last rebalance; absent if that fit failed. */
  #state: State | undefined;

  constructor(
    private readonly ground: Ground,
    private readonly plan: Plan,
    universe: Universe,
    job: Job,
  ) {
    const [from, to] = [job.first, job.end].map((index) => this.#rowOf(index));
    this.#group = plan.groups[job.group];
    this.#find = estimatorFinder(ground.registry);
    const returns = returnsFor(this.#estimator, ground.market.returns, plan.benchmark);
    const { targets } = this.#group.members[0];
    const held =
      this.#group.focused && targets
        ? (end: number): Vector => Float64Array.from((targets.findLast(({ row }) => row <= end) ?? targets[0]).weights)
        : undefined;
    this.#rolling = new RollingFit(this.#estimator, returns, universe, { ...plan.settings, from, to, held });
    this.#strategies = this.#group.members.map(
      (member, k) => new StrategyWalk(member, ground, from, job.holdings?.[k], job.carried?.[k]),
    );
  }

  get #estimator(): Member["models"]["estimator"] {
    return this.#group.members[0].models.estimator;
  }

  async rebalance(index: number): Promise<void> {
    const end = this.#rowOf(index);
    const context = this.#context(end, this.#notes.at(end));
    try {
      this.#state = this.#rolling.atRebalance(end, this.#state, index % this.plan.settings.refit === 0, context);
    } catch (error) {
      this.#state = undefined;
      for (const strategy of this.#strategies) strategy.fallBack(blame(this.#estimator, error), end);
      return;
    }
    const state = this.#state;
    const window = lazy(() => this.#rolling.window(state));
    const seed = deriveSeed(context.seed, "decision");
    for (const strategy of this.#strategies) await strategy.rebalance(state, window, seed);
  }

  /** The states between rebalances branch off the rebalance's, so that forecasting VaR never changes a decision. */
  holdUntilNext(index: number): void {
    const [start, end] = [this.#rowOf(index), this.#rowOf(index + 1)];
    let state = this.#state;
    for (let t = start; t < end; t++) {
      for (const strategy of this.#strategies) strategy.open(t);
      if (this.plan.settings.varForecasts) {
        const earlier = state;
        if (t > start && earlier)
          state = this.#attempt(start, () => this.#rolling.next(earlier, this.#context(t, ignore)));
        this.#forecastRisk(start, state && this.#attempt(start, () => this.#affordable(start, state)));
      }
      for (const { account } of this.#strategies) account.hold(t);
    }
  }

  outcome(): Block {
    return {
      strategies: this.#strategies.map((strategy) => strategy.outcome()),
      reference: this.#reference,
      notes: this.#notes.counts(),
    };
  }

  #rowOf(index: number): number {
    return this.plan.schedule[index] ?? this.ground.market.returns.dates.length;
  }

  /** Without paths of its own, a fit is advanced along every simulated one, which is too slow to do in each period. */
  #affordable(rebalanceRow: number, state: State | undefined): State | undefined {
    const { horizon = 1 } = this.plan.settings;
    if (!state || !isStepwise(state.fit, horizon)) return state;
    this.#notes.at(rebalanceRow)(
      `The estimator is slow to simulate, so its VaR is forecast only once in ${horizon} periods.`,
      { code: "no-forecast" },
    );
    return (state.end - this.plan.schedule[0]) % horizon === 0 ? state : undefined;
  }

  #forecastRisk(rebalanceRow: number, state: State | undefined): void {
    const { market, settings } = this.ground;
    const point = (weights: Vector | undefined, cash: number, correction?: Correction): RiskPoint =>
      (state &&
        weights &&
        this.#attempt(rebalanceRow, () => riskPoint(market, state, weights, cash, settings, correction))) ??
      null;
    for (const { risk, account, correction } of this.#strategies)
      risk.push(point(state && heldAmong(account.weights, state.columns), account.cash, correction));
    if (this.#group.reference)
      this.#reference.push(point(state && filled(state.columns.length, 1 / state.columns.length), 0));
  }

  #attempt<Result>(rebalanceRow: number, forecast: () => Result): Result | undefined {
    try {
      return forecast();
    } catch (error) {
      this.#notes.at(rebalanceRow)(`Some periods have no VaR forecast. ${messageOf(blame(this.#estimator, error))}`, {
        code: "no-forecast",
      });
      return undefined;
    }
  }

  #context(end: number, note: FitContext["note"]): FitContext {
    const { assets, dates } = this.ground.market.returns;
    return { seed: deriveSeed(this.#group.seed, dates[end - 1]), note, universe: assets, find: this.#find };
  }
}

const ignore = (): void => undefined;
