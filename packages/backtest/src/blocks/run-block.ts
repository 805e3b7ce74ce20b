import { type Vector, filled } from "@tailfolio/core-linalg";
import { type Context, type Registry, type Solver, blame, defaultSolvers, lazy } from "@tailfolio/core-plugin";
import { deriveSeed } from "@tailfolio/core-stats";
import type { Market } from "../study/market.js";
import { Universe } from "../universe.js";
import type { Block, Job, RiskPoint } from "./job.js";
import { NoteCounter } from "./note-counter.js";
import type { Group, Plan } from "./plan.js";
import { riskPoint } from "./risk-point.js";
import { RollingFit, type State } from "./rolling-fit.js";
import { StrategyWalk } from "./strategy-walk.js";

/** A block depends on its job alone, and not on what ran before it or where. */
export type BlockRunner = (job: Job, signal?: AbortSignal) => Promise<Block>;

/** How long the thread may be kept from its timers, signals and messages. */
const BREATH_MS = 100;

export function blockRunner(market: Market, plan: Plan, registry: Registry): BlockRunner {
  const universe = new Universe(market.returns);
  const solvers = defaultSolvers(registry);
  let lastBreath = performance.now();
  return async (job, signal) => {
    const walk = new GroupWalk(market, plan, universe, solvers, job);
    for (let index = job.first; index < job.end; index++) {
      if (performance.now() - lastBreath > BREATH_MS) {
        await new Promise((resume) => setTimeout(resume));
        lastBreath = performance.now();
      }
      signal?.throwIfAborted();
      await walk.rebalance(index);
      walk.holdUntilNext(index);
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
  /** As of the last rebalance; absent if that fit failed. */
  #state: State | undefined;

  constructor(
    private readonly market: Market,
    private readonly plan: Plan,
    universe: Universe,
    solvers: readonly Solver[],
    job: Job,
  ) {
    this.#group = plan.groups[job.group];
    this.#rolling = new RollingFit(this.#estimator, market.returns, universe, plan.settings);
    this.#strategies = this.#group.members.map(
      (member, k) => new StrategyWalk(member, market, solvers, job.holdings?.[k]),
    );
  }

  get #estimator(): Group["members"][number]["models"]["estimator"] {
    return this.#group.members[0].models.estimator;
  }

  async rebalance(index: number): Promise<void> {
    const end = this.plan.schedule[index];
    const context = this.#context(end, this.#notes.at(end));
    try {
      this.#state = this.#rolling.atRebalance(end, this.#state, index % this.plan.settings.refit === 0, context);
    } catch (error) {
      this.#state = undefined;
      for (const strategy of this.#strategies) strategy.fallBack(blame(this.#estimator, error));
      return;
    }
    const state = this.#state;
    const window = lazy(() => this.#rolling.window(end, state.columns));
    const seed = deriveSeed(context.seed, "decision");
    for (const strategy of this.#strategies) await strategy.rebalance(state, window, seed);
  }

  /** The states between rebalances branch off the rebalance's, so that forecasting VaR never changes a decision. */
  holdUntilNext(index: number): void {
    const { schedule, settings } = this.plan;
    const start = schedule[index];
    const end = schedule[index + 1] ?? this.market.returns.dates.length;
    let state = this.#state;
    for (let t = start; t < end; t++) {
      for (const { holdings } of this.#strategies) holdings.sellVanished(t);
      if (settings.varForecasts) {
        const earlier = state;
        if (t > start && earlier)
          state = this.#attempt(start, () =>
            this.#rolling.next(
              earlier,
              this.#context(t, () => undefined),
            ),
          );
        this.#forecastRisk(start, state);
      }
      for (const { holdings } of this.#strategies) holdings.hold(t);
    }
  }

  outcome(): Block {
    return {
      strategies: this.#strategies.map((strategy) => strategy.outcome()),
      reference: this.#reference,
      notes: this.#notes.counts(),
    };
  }

  #forecastRisk(rebalanceRow: number, state: State | undefined): void {
    const point = (weights: Vector | undefined, cash: number): RiskPoint =>
      (state &&
        weights &&
        this.#attempt(rebalanceRow, () => riskPoint(this.market, state, weights, cash, this.plan.settings.alpha))) ??
      null;
    for (const strategy of this.#strategies)
      strategy.risk.push(point(state && strategy.heldAmong(state.columns), strategy.holdings.cash));
    if (this.#group.reference)
      this.#reference.push(point(state && filled(state.columns.length, 1 / state.columns.length), 0));
  }

  #attempt<Result>(rebalanceRow: number, forecast: () => Result): Result | undefined {
    try {
      return forecast();
    } catch (error) {
      this.#notes.at(rebalanceRow)(`Some periods have no VaR forecast. ${blame(this.#estimator, error).message}`);
      return undefined;
    }
  }

  #context(end: number, note: Context["note"]): Context {
    return { seed: deriveSeed(this.#group.seed, this.market.returns.dates[end - 1]), note };
  }
}
