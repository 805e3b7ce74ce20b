import { InputError } from "@tailfolio/core-plugin";
import { type TestResult, deriveSeed, seededRandom } from "@tailfolio/core-stats";
import type { RiskPoint } from "../blocks/job.js";
import type { Coverage, RiskRecord } from "../result/index.js";
import { baselTrafficLight, christoffersenTest, kupiecTest } from "./failure-tests.js";
import { shortfallTest } from "./shortfall-test.js";

const BASEL_PERIODS = 250;

/** Forecasts, with VaR and shortfall positive for losses, beside the returns that followed. Null periods are skipped. */
export interface RiskSeries {
  readonly valueAtRisk: ArrayLike<number | null>;
  readonly expectedShortfall: ArrayLike<number | null>;
  readonly volatility: ArrayLike<number | null>;
  readonly realised: ArrayLike<number | null>;
}

/** Forecasts that do not overlap: whether each failed, and for those that did, the scaled loss beyond the shortfall. */
interface Strand {
  readonly failed: boolean[];
  readonly residuals: number[];
}

/**
 * Every test of a series of VaR and shortfall forecasts, one for each period, at the tail probability `alpha`.
 *
 * Forecasts over a `horizon` of several periods overlap, so even right ones fail in runs. Every `horizon`-th one does
 * not, so each test is run on each such strand, and its least p-value is multiplied by their number (Bonferroni).
 * @throws InputError if no period has both a forecast and a return.
 */
export function testCoverage(series: RiskSeries, alpha: number, seed = 1, horizon = 1): Coverage {
  const strands = strandsOf(series, horizon);
  if (strands.length === 0) throw new InputError("There is no period with both a forecast and a return to test it on.");
  const random = seededRandom(deriveSeed(seed, "shortfall test"));
  const periods = strands.reduce((total, { failed }) => total + failed.length, 0);
  const failures = strands.reduce((total, { residuals }) => total + residuals.length, 0);
  const sequences = strands.map(({ failed }) => christoffersenTest(failed, alpha));
  const shortfalls = strands.flatMap(({ residuals }) => shortfallTest(residuals, random) ?? []);
  const recent = strands[0].failed.slice(-BASEL_PERIODS);
  return {
    alpha,
    ...(horizon > 1 && { horizon }),
    periods,
    failures,
    failureRate: failures / periods,
    kupiec: bonferroni(strands.map(({ failed, residuals }) => kupiecTest(residuals.length, failed.length, alpha))),
    independence: bonferroni(sequences.map(({ independence }) => independence)),
    conditionalCoverage: bonferroni(sequences.map(({ conditionalCoverage }) => conditionalCoverage)),
    trafficLight: baselTrafficLight(recent.filter(Boolean).length, recent.length, alpha),
    shortfall: shortfalls.length > 0 ? bonferroni(shortfalls) : null,
  };
}

function strandsOf(series: RiskSeries, horizon: number): Strand[] {
  const strands = Array.from({ length: horizon }, (): Strand => ({ failed: [], residuals: [] }));
  for (let t = 0; t < series.realised.length; t++) {
    const realised = series.realised[t];
    const valueAtRisk = series.valueAtRisk[t];
    const shortfall = series.expectedShortfall[t];
    if (realised === null || valueAtRisk === null || shortfall === null) continue;
    const { failed, residuals } = strands[t % horizon];
    failed.push(realised < -valueAtRisk);
    // A forecast with no finite variance still has its shortfall for a scale.
    if (realised < -valueAtRisk)
      residuals.push((-realised - shortfall) / (series.volatility[t] || Math.abs(shortfall)));
  }
  return strands.filter(({ failed }) => failed.length > 0);
}

function bonferroni(tests: readonly TestResult[]): TestResult {
  const { statistic, pValue } = tests.reduce((least, test) => (test.pValue < least.pValue ? test : least));
  return { statistic, pValue: Math.min(1, pValue * tests.length) };
}

export function recordOf(
  points: readonly RiskPoint[],
  { alpha, seed, horizon }: { readonly alpha: number; readonly seed: number; readonly horizon?: number },
): RiskRecord {
  const [valueAtRisk, expectedShortfall, volatility, realised] = [0, 1, 2, 3].map((k) =>
    points.map((point) => point?.[k] ?? null),
  );
  const series = { valueAtRisk, expectedShortfall, volatility, realised };
  return { alpha, ...series, coverage: points.some(Boolean) ? testCoverage(series, alpha, seed, horizon) : null };
}
