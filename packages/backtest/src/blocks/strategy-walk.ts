import type { Vector } from "@tailfolio/core-linalg";
import { type Context, type Returns, type TailfolioError, findingOf } from "@tailfolio/core-plugin";
import { type Correction, blame, dependsOnHoldings } from "@tailfolio/core-plugin/engine";
import { Account } from "../accounting/account.js";
import type { Tariff } from "../costs/tariff.js";
import { signalAt } from "../signals/dated-inputs.js";
import type { Target } from "../study/mix.js";
import { decides } from "../study/models.js";
import { periodsHeld } from "../study/schedule.js";
import type { Settings } from "../study/settings.js";
import { type DecisionSetting, type Question, decide } from "./decide.js";
import type { Block, Carried, Decision, RiskPoint } from "./job.js";
import { NoteCounter } from "./note-counter.js";
import type { Member } from "./plan.js";
import type { State } from "./rolling-fit.js";

/** What every walk of a study shares. */
export interface Ground extends DecisionSetting {
  readonly settings: Settings;
  readonly tariff: Tariff;
  /** The rows before which a decision is made. */
  readonly decisionRows: ReadonlySet<number>;
}

/** Whether more than the weights passes from one block to the next. */
export const carriesOver = ({ delay, costAware }: Settings): boolean => Boolean(delay || costAware);

/** One strategy's way through a block: its decisions, its drifting holdings and their forecasts. */
export class StrategyWalk {
  readonly account: Account;
  readonly risk: RiskPoint[] = [];
  /** Of the latest choice. It serves the forecasts of the holdings until the next. */
  correction: Correction | undefined;
  readonly #decisions: Decision[] = [];
  readonly #notes = new NoteCounter();
  /** Decided, and not yet traded. Earliest first. */
  readonly #waiting: Target[];
  /** The last solution over all assets, as the next warm start. */
  #solution: Vector | undefined;

  constructor(
    private readonly member: Member,
    private readonly ground: Ground,
    firstRow: number,
    holdings?: readonly number[],
    carried?: Carried,
  ) {
    this.account = new Account(ground.market, ground.tariff, holdings, carried?.wealth);
    const given = member.targets?.map(({ row, weights }) => ({ row: row + (ground.settings.delay ?? 0), weights }));
    this.#waiting = (given ?? carried?.waiting ?? []).filter(({ row }) => row >= firstRow);
  }

  async rebalance(state: State, window: () => Returns, seed: Context["seed"]): Promise<void> {
    const { models, limits } = this.member;
    const { market, settings } = this.ground;
    const { end, columns } = state;
    if (!decides(models)) return;
    const needsHoldings = settings.costAware || dependsOnHoldings(limits) || models.policy?.needsHoldings;
    try {
      const { status, weights, solution, breaches, correction } = await decide(this.ground, {
        ...{ models, limits, columns, forecast: state.forecast, window },
        context: { seed, note: this.#notes.at(end), periodsPerYear: market.returns.periodsPerYear },
        rate: market.riskFree[end - 1],
        holdings: needsHoldings ? this.account.weights : undefined,
        signal: signalAt(market.returns, end, columns, settings.skill),
        fit: state.fit,
        start: this.#solution,
        statesRisk: settings.varForecasts,
        costs: settings.costAware ? this.#costsPerHorizon(state) : undefined,
      });
      const decision = { status, weights: Array.from(weights), ...(breaches?.length && { breaches }) };
      this.#decisions.push(decision);
      this.correction = correction;
      this.#waiting.push({ row: end + (settings.delay ?? 0), weights: decision.weights });
      if (status === "ok") this.#solution = solution;
    } catch (error) {
      this.fallBack(blame(models.objective ?? (models.policy as object), error));
    }
  }

  fallBack(error: TailfolioError, end?: number): void {
    const { message, ...about } = findingOf(error);
    if (decides(this.member.models))
      this.#decisions.push({ status: "fallback", kind: error.kind, reason: message, about });
    else if (end !== undefined)
      this.#notes.at(end)(`Some periods have no VaR forecast. ${message}`, { ...about, code: "no-forecast" });
  }

  /** Makes the trades that are due before row `t`. */
  open(t: number): void {
    const target = this.#waiting[0]?.row === t ? this.#waiting.shift()?.weights : undefined;
    if (target && !this.account.isNear(target, this.ground.settings.band)) this.account.tradeTo(t, target);
    const decided = t - (this.ground.settings.delay ?? 0);
    if (decides(this.member.models) && this.ground.decisionRows.has(decided)) this.account.sellLeavers(t, decided);
    this.account.sellVanished(t);
  }

  outcome(): Block["strategies"][number] {
    const { weights, wealth } = this.account;
    return {
      decisions: this.#decisions,
      risk: this.risk,
      notes: this.#notes.counts(),
      holdings: Array.from(weights),
      ...(carriesOver(this.ground.settings) && {
        carried: { wealth, waiting: this.member.targets ? [] : this.#waiting },
      }),
    };
  }

  /** A trade is paid once and serves until the next, so each horizon bears its share of it. */
  #costsPerHorizon({ end, columns, forecast: { horizon } }: State): Question["costs"] {
    const { tariff, settings, market } = this.ground;
    const charges = tariff.at(end, this.account.wealth);
    const share = horizon / periodsHeld(settings.step, market.returns.periodsPerYear);
    return {
      trade: tariff.chargesTrades ? (k, change) => share * charges.trade(columns[k], change) : undefined,
      hold: tariff.chargesHoldings ? (k, weight) => horizon * charges.hold(columns[k], weight) : undefined,
    };
  }
}
