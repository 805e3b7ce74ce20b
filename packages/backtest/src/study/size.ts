// Limits on a study's size, checked before any work. They lie above real use and below what would exhaust memory.
import { InputError } from "@tailfolio/core-plugin";

export const MAX_RUNS = 10_000;
/** The tables by holding period compare every pair of strategies. */
const MAX_EVALUATED = 1000;
const MAX_BYTES = 2e9;
/** With more weights than this, a result keeps them as bare numbers. */
const PACKED_FROM = 1e6;

export interface StudySize {
  readonly runs: number;
  readonly assets: number;
  readonly rebalances: number;
  readonly periods: number;
  readonly varForecasts: boolean;
  readonly evaluated: boolean;
}

const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export function refuseTooManyRuns(runs: number): void {
  if (runs > MAX_RUNS)
    throw new InputError(
      `The strategies, times their grids and seeds, make ${grouped(runs)} runs, and the limit is ${grouped(MAX_RUNS)}. Give fewer values or seeds.`,
    );
}

export function refuseTooLarge({ runs, assets, rebalances, periods, varForecasts, evaluated }: StudySize): void {
  if (evaluated && runs > MAX_EVALUATED)
    throw new InputError(
      `The tables by holding period compare at most ${grouped(MAX_EVALUATED)} strategies, and there are ${grouped(runs)}. Leave them out, or run fewer.`,
    );
  const bytes = (runs + 1) * (rebalances * (8 * assets + 600) + periods * (varForecasts ? 150 : 30));
  if (bytes > MAX_BYTES)
    throw new InputError(
      `${grouped(runs)} strategies with ${grouped(rebalances)} rebalances of ${grouped(assets)} assets over ${grouped(periods)} periods would take about ` +
        `${(bytes / 1e9).toFixed(1)} GB, and the limit is ${MAX_BYTES / 1e9} GB. Use a longer step or no VaR forecasts, or split the study.`,
    );
}

export const needsPacking = ({ runs, rebalances, assets }: StudySize): boolean =>
  (runs + 1) * rebalances * assets > PACKED_FROM;
