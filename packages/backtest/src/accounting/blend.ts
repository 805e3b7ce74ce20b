// Several strategies in one account. Their opposite trades cancel before they cost anything.
import { InputError, said, suggest } from "@tailfolio/core-plugin";
import { describeStrategy } from "../notes.js";
import type { Prepared } from "../study/prepare.js";
import type { Blend } from "../study/study.js";
import type { Selector } from "../validation/select.js";
import { holdingsAt } from "./holdings-at.js";
import { type Order, keepLedger } from "./ledger.js";

const NAME = "blend";

/** Checks the shares now, before a long run, and gives the function that adds the strategy. */
export function blender({ runs, plan, market }: Prepared, blend: Blend | undefined): Selector | undefined {
  if (blend === undefined) return undefined;
  const refusal = (message: string): InputError => new InputError(message, { code: "bad-option", options: ["blend"] });
  const names = runs.map(({ description }) => description.name);
  if (names.length < 2) throw refusal("A blend needs two or more strategies. Add one.");
  if (names.includes(NAME)) throw refusal(`A strategy is called "${NAME}" already. Give it another name.`);
  if (blend !== "equal" && typeof blend !== "object")
    throw refusal('Give the blend as "equal", or a share for each strategy.');
  const shares: number[] = names.map(() => (blend === "equal" ? 1 / names.length : 0));
  for (const [name, share] of Object.entries(blend === "equal" ? {} : blend)) {
    const run = names.includes(name) ? names.indexOf(name) : Number(name) - 1;
    if (!(run in names))
      throw refusal(
        `There is no strategy "${name}". Give a name, or a number from 1 to ${names.length}. ${suggest(name, names)}`,
      );
    if (!(Math.abs(share) <= 5)) throw refusal(`The share of ${name} cannot be ${share}. Give a decimal: 0.6 is 60%.`);
    shares[run] += share;
  }
  return (strategies, terms) => {
    const parts = strategies.slice(0, names.length).filter((_, run) => shares[run] !== 0);
    const periods = new Set(parts.flatMap(({ rebalances }) => rebalances.map(({ period }) => period)));
    const orders = [...periods]
      .sort((a, b) => a - b)
      .map((period): Order => {
        const [row, weights] = [terms.first + period, market.returns.assets.map(() => 0)];
        for (const part of parts)
          holdingsAt(part, row, terms).forEach(
            (weight, j) => (weights[j] += shares[names.indexOf(part.name)] * weight),
          );
        return { row, decision: { status: "ok", weights } };
      });
    if (orders.length === 0) throw refusal("The blend holds nothing. Give some strategy a share.");
    // The band has already held back its parts.
    const performance = keepLedger(NAME, orders, { ...terms, band: undefined });
    return {
      ...{ estimator: "none", objective: "blend", limits: {}, seed: plan.settings.seed },
      blend: Object.fromEntries(names.flatMap((name, run) => (shares[run] === 0 ? [] : [[name, shares[run]]]))),
      ...performance,
      fallbacks: 0,
      ...said(describeStrategy(performance, [], orders.length)),
    };
  };
}
