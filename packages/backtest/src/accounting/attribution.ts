// Where a strategy's money came from. Each period's gains are counted in money, so the parts add up without smoothing.
import { type Vector, sum } from "@tailfolio/core-linalg";
import { type Labels, groupsBy } from "@tailfolio/core-plugin";
import type { Attribution } from "../result/index.js";
import type { Market } from "../study/market.js";
import type { Account } from "./account.js";
import { FactorBetas, simpleReturn } from "./factor-betas.js";

/** A label with more groups than this, such as a company's name, sorts nothing. */
const MOST_GROUPS = 80;

interface Sorting {
  readonly label: string;
  readonly names: readonly string[];
  /** By asset, its group's place among those of all the labels. */
  readonly places: Int32Array;
  readonly first: number;
}

/** One period, in fractions of the wealth at its start. */
interface Period {
  /** By group. */
  readonly weights: Vector;
  readonly gains: Vector;
  readonly cashWeight: number;
  readonly cash: number;
  readonly costs: number;
  readonly net: number;
}

/** What the attributions of one study share. */
export interface AttributionTerms {
  readonly sortings: readonly Sorting[];
  readonly betas?: FactorBetas;
  /** By row. Absent for the benchmark itself, and for one that is an index. */
  readonly benchmark?: readonly Period[];
}

export function attributionTerms({ returns }: Market, labels: Labels = {}): AttributionTerms {
  const { assets, side } = returns;
  let first = 0;
  const sortings = Object.keys(labels).flatMap((label): Sorting[] => {
    const { groups, unlabelled } = groupsBy(labels, label, assets);
    if (
      groups.size === 0 ||
      groups.size > MOST_GROUPS ||
      (groups.size === assets.length - unlabelled.length && /name|company|security/i.test(label))
    )
      return [];
    const places = new Int32Array(assets.length).fill(first + groups.size);
    [...groups.values()].forEach((members, k) => members.forEach((j) => (places[j] = first + k)));
    const names = [...groups.keys(), ...(unlabelled.length > 0 ? ["(none)"] : [])];
    first += names.length;
    return [{ label, names, places, first: first - names.length }];
  });
  return { sortings, betas: side?.factors && new FactorBetas(returns, side.factors) };
}

export class Attributor {
  /** Kept where there are labels, for a benchmark's sake. */
  readonly periods: Period[] = [];
  readonly #assets: Vector;
  readonly #factors: Vector;
  readonly #groups: Vector;
  /** Brinson and Fachler's effects, each earning the benchmark's return from its period on (Frongello 2002). */
  readonly #allocation: Vector;
  readonly #selection: Vector;
  readonly #totals = { cash: 0, costs: 0 };
  readonly #active = { cash: 0, costs: 0 };

  constructor(
    private readonly market: Market,
    private readonly terms: AttributionTerms,
  ) {
    const groups = terms.sortings.reduce((count, { names }) => count + names.length, 0);
    this.#assets = new Float64Array(market.returns.assets.length);
    this.#factors = new Float64Array(terms.betas?.names.length ?? 0);
    [this.#groups, this.#allocation, this.#selection] = [0, 0, 0].map(() => new Float64Array(groups));
  }

  /** Has the account hold through row `t`, and gives its return. The trades' costs are paid first, and earn nothing. */
  hold(t: number, account: Account): number {
    const { sortings, betas, benchmark } = this.terms;
    const { wealth, weights, cash: cashWeight } = account;
    const invested = 1 - account.owed;
    const own = { weights: new Float64Array(this.#groups.length), gains: new Float64Array(this.#groups.length) };
    const cash = invested * cashWeight * this.market.riskFree[t];
    let gross = cash;
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] === 0) continue;
      const gain = invested * weights[j] * simpleReturn(this.market.returns, t, j);
      gross += gain;
      this.#assets[j] += wealth * gain;
      betas?.addGains(t, j, wealth * invested * weights[j], this.#factors);
      for (const { places } of sortings) {
        own.weights[places[j]] += weights[j];
        own.gains[places[j]] += gain;
      }
    }
    const net = account.hold(t);
    // Rounding is no cost.
    const costs = Math.abs(net - gross) < 1e-15 ? 0 : net - gross;
    this.#totals.cash += wealth * cash;
    this.#totals.costs += wealth * costs;
    if (sortings.length === 0) return net;
    own.gains.forEach((gain, g) => (this.#groups[g] += wealth * gain));
    const period = { ...own, cashWeight, cash, costs, net };
    if (benchmark?.[t]) this.#compare(period, benchmark[t], wealth);
    else this.periods[t] = period;
    return net;
  }

  #compare(own: Period, other: Period, wealth: number): void {
    const [growth, whole] = [1 + other.net, other.net - other.costs];
    own.weights.forEach((weight, g) => {
      // A group that the benchmark lacks has no return to choose against, so all of it is allocation.
      const isShared = Math.abs(other.weights[g]) > 1e-12;
      const selection = isShared ? own.gains[g] - (weight * other.gains[g]) / other.weights[g] : 0;
      const allocation = own.gains[g] - other.gains[g] - (weight - other.weights[g]) * whole - selection;
      this.#selection[g] = growth * this.#selection[g] + wealth * selection;
      this.#allocation[g] = growth * this.#allocation[g] + wealth * allocation;
    });
    const active = this.#active;
    active.cash = growth * active.cash + wealth * (own.cash - other.cash - (own.cashWeight - other.cashWeight) * whole);
    active.costs = growth * active.costs + wealth * (own.costs - other.costs);
  }

  result(): Attribution {
    const { sortings, betas, benchmark } = this.terms;
    const byName = (names: readonly string[], gains: Vector): Record<string, number> =>
      Object.fromEntries(names.map((name, j) => [name, gains[j]]));
    const labels = sortings.map(({ label, names, first }) => ({
      label,
      groups: names.map((name, k) => ({
        name,
        gain: this.#groups[first + k],
        ...(benchmark && { allocation: this.#allocation[first + k], selection: this.#selection[first + k] }),
      })),
    }));
    const effects = labels[0]?.groups.map(({ allocation = 0, selection = 0 }) => allocation + selection);
    const { cash, costs } = this.#active;
    return {
      assets: byName(this.market.returns.assets, this.#assets),
      ...this.#totals,
      ...(effects && { labels }),
      ...(effects && benchmark && { active: { total: sum(effects) + cash + costs, cash, costs } }),
      ...(betas && { factors: byName(betas.names, this.#factors), specific: sum(this.#assets) - sum(this.#factors) }),
    };
  }
}
