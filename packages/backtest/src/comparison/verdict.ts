// The comparison in plain words.
import { listSome } from "../notes.js";
import type { StrategyComparison } from "../result/index.js";

const SIGNIFICANCE = 0.05;

export const isRuined = ({ returns }: { readonly returns: readonly number[] }): boolean => returns.includes(-1);

/** A sentence and a space, or nothing if all kept some wealth. */
export function describeRuin(all: readonly { readonly name: string; readonly returns: readonly number[] }[]): string {
  const names = all.filter(isRuined).map(({ name }) => name);
  return names.length === 0 ? "" : `${listSome(names)} lost everything. `;
}

interface Walked {
  readonly name: string;
  readonly rebalances?: readonly { readonly status: string }[];
}

/** Such a strategy held cash throughout, so its returns say nothing of it. */
export const alwaysFailed = ({ rebalances = [] }: Walked): boolean =>
  rebalances.length > 0 && rebalances.every(({ status }) => status === "fallback");

/** A sentence and a space, or nothing if each strategy chose at least once. */
export function describeFailures(strategies: readonly Walked[]): string {
  const names = strategies.filter(alwaysFailed).map(({ name }) => name);
  return names.length === 0 ? "" : `${listSome(names)} failed at every rebalance, and held only cash. `;
}

export function verdictOn(compared: readonly StrategyComparison[], benchmark: string, afterRuin: boolean): string {
  const ranked = compared
    .flatMap(({ name, pValue, difference }) =>
      pValue !== null && difference && difference.estimate > 0 ? [{ name, pValue, ...difference }] : [],
    )
    .sort((a, b) => a.pValue - b.pValue || b.estimate - a.estimate);
  if (ranked.length === 0)
    return `No strategy beat ${benchmark}${afterRuin ? "" : ": none had a higher Sharpe ratio"}.`;
  const [{ name, pValue, estimate, low }] = ranked;
  const search = compared.length > 1 ? `, allowing for the ${compared.length} tried` : "";
  const evidence = `a Sharpe ratio ${estimate.toFixed(2)} higher (p = ${pValue.toFixed(3)}${search})`;
  const winners = ranked.filter((strategy) => strategy.pValue <= SIGNIFICANCE).length;
  if (winners === 0) {
    const caveat =
      low > 0 ? " Its interval lies above zero only because an interval does not allow for the search." : "";
    return `No strategy beat ${benchmark} beyond luck: the nearest, ${name}, had ${evidence}.${caveat}`;
  }
  return winners === 1
    ? `${name} beat ${benchmark} beyond luck, with ${evidence}.`
    : `${winners} strategies beat ${benchmark} beyond luck, most clearly ${name}, with ${evidence}.`;
}
