import type { Vector } from "@tailfolio/core-linalg";
import {
  type Context,
  type Returns,
  type Solver,
  type TailfolioError,
  blame,
  choosePortfolio,
  dependsOnHoldings,
} from "@tailfolio/core-plugin";
import { Holdings } from "../accounting/holdings.js";
import type { Market } from "../study/market.js";
import type { Block, Decision, RiskPoint } from "./job.js";
import { NoteCounter } from "./note-counter.js";
import type { Group } from "./plan.js";
import type { State } from "./rolling-fit.js";

/** One strategy's way through a block: its decisions, its drifting holdings and their forecasts. */
export class StrategyWalk {
  readonly holdings: Holdings;
  readonly risk: RiskPoint[] = [];
  readonly #decisions: Decision[] = [];
  readonly #notes = new NoteCounter();
  /** The last solution over all assets, as the next warm start. */
  #solution: Vector | undefined;

  constructor(
    private readonly member: Group["members"][number],
    private readonly market: Market,
    private readonly solvers: readonly Solver[],
    arriving?: readonly number[],
  ) {
    this.holdings = new Holdings(market, arriving);
  }

  async rebalance({ end, columns, forecast }: State, window: () => Returns, seed: Context["seed"]): Promise<void> {
    const { models, limits } = this.member;
    const { riskFree, returns } = this.market;
    const context = {
      seed,
      note: this.#notes.at(end),
      periodsPerYear: returns.periodsPerYear,
      // The last rate known stands for the coming ones.
      riskFree: (1 + riskFree[end - 1]) ** forecast.horizon - 1,
      holdings: dependsOnHoldings(limits) ? gather(this.holdings.weights, columns) : undefined,
      start: this.#solution && gather(this.#solution, columns),
    };
    try {
      const { weights, solution, status } = await choosePortfolio({
        ...models,
        forecast,
        window,
        solvers: this.solvers,
        limits,
        context,
      });
      const target = scatter(weights, columns, returns.assets.length);
      this.holdings.tradeTo(target);
      this.#decisions.push({ status, weights: Array.from(target) });
      if (status === "ok") this.#solution = scatter(solution, columns, returns.assets.length);
    } catch (error) {
      this.fallBack(blame(models.objective, error));
    }
  }

  fallBack({ kind, message }: TailfolioError): void {
    this.#decisions.push({ status: "fallback", kind, reason: message });
  }

  /** The weights over `columns`, or `undefined` if something else is held. */
  heldAmong(columns: readonly number[]): Vector | undefined {
    const among = gather(this.holdings.weights, columns);
    const count = (weights: Vector): number => weights.reduce((held, weight) => held + Number(weight !== 0), 0);
    return count(among) === count(this.holdings.weights) ? among : undefined;
  }

  outcome(): Block["strategies"][number] {
    return {
      decisions: this.#decisions,
      risk: this.risk,
      notes: this.#notes.counts(),
      holdings: Array.from(this.holdings.weights),
    };
  }
}

function gather(all: Vector, columns: readonly number[]): Vector {
  const some = new Float64Array(columns.length);
  for (let k = 0; k < columns.length; k++) some[k] = all[columns[k]];
  return some;
}

function scatter(some: Vector, columns: readonly number[], length: number): Vector {
  const all = new Float64Array(length);
  for (let k = 0; k < columns.length; k++) all[columns[k]] = some[k];
  return all;
}
