import type { Vector } from "@tailfolio/core-linalg";
import { type CostContext, type CostModel, PluginError, type Returns } from "@tailfolio/core-plugin";
import { blame, identify } from "@tailfolio/core-plugin/engine";

/** The costs at one moment, as fractions of wealth. Assets are columns of the data. */
export interface Charges {
  trade(column: number, change: number): number;
  hold(column: number, weight: number): number;
  cash(weight: number): number;
}

/** A study's cost models together. The ledger and the objectives are both charged through it. */
export class Tariff {
  readonly chargesTrades: boolean;
  readonly chargesHoldings: boolean;
  readonly #columns = new Map<Returns, ReadonlyMap<string, number>>();

  constructor(
    private readonly models: readonly CostModel[],
    private readonly returns: Returns,
  ) {
    this.chargesTrades = models.some((model) => model.trade);
    this.chargesHoldings = models.some((model) => model.hold || model.cash);
  }

  /** At the close before row `row`. */
  at(row: number, wealth: number): Charges {
    const { assets, kind, periodsPerYear, side = {} } = this.returns;
    const context: CostContext = {
      periodsPerYear,
      wealth,
      recent: (asset, periods) => {
        const values = this.#last(this.returns, asset, row, periods);
        return kind === "log" ? values.map(Math.expm1) : values;
      },
      side: (name, asset, periods) =>
        this.#last(Object.hasOwn(side, name) ? side[name] : undefined, asset, row, periods),
    };
    return {
      trade: (j, change) => this.#total((model) => (model.trade ? model.trade(change, assets[j], context) : 0)),
      hold: (j, weight) => this.#total((model) => (model.hold ? model.hold(weight, assets[j], context) : 0)),
      cash: (weight) => this.#total((model) => (model.cash ? model.cash(weight, context) : 0)),
    };
  }

  #total(charge: (model: CostModel) => number): number {
    let total = 0;
    for (const model of this.models) {
      let cost;
      try {
        cost = charge(model);
      } catch (error) {
        throw blame(model, error);
      }
      if (!(cost >= 0 && cost < Infinity))
        throw new PluginError(
          `Failure in ${identify(model)}: it gave a cost of ${cost}, which must be finite and not negative.`,
        );
      total += cost;
    }
    return total;
  }

  #last(table: Returns | undefined, asset: string, end: number, periods: number): Vector {
    if (table && !this.#columns.has(table)) this.#columns.set(table, new Map(table.assets.map((name, j) => [name, j])));
    const column = table && this.#columns.get(table)?.get(asset);
    if (!table || column === undefined) return new Float64Array();
    const { data, columns } = table.values;
    const values: number[] = [];
    for (let t = Math.max(0, end - periods); t < end; t++)
      if (!Number.isNaN(data[t * columns + column])) values.push(data[t * columns + column]);
    return Float64Array.from(values);
  }
}
