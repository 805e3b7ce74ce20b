import { InputError } from "@tailfolio/core-plugin";
import { type TestResult, deriveSeed, seededRandom } from "@tailfolio/core-stats";
import { type TrafficLight, baselTrafficLight, christoffersenTest, kupiecTest } from "./failure-tests.js";
import { shortfallTest } from "./shortfall-test.js";

const BASEL_PERIODS = 250;

/** Forecasts, with VaR and shortfall positive for losses, beside the returns that followed. Null periods are skipped. */
export interface RiskSeries {
  readonly valueAtRisk: ArrayLike<number | null>;
  readonly expectedShortfall: ArrayLike<number | null>;
  readonly volatility: ArrayLike<number | null>;
  readonly realised: ArrayLike<number | null>;
}

export interface Coverage {
  readonly alpha: number;
  readonly periods: number;
  readonly failures: number;
  readonly failureRate: number;
  readonly kupiec: TestResult;
  readonly independence: TestResult;
  readonly conditionalCoverage: TestResult;
  /** On the last 250 periods. */
  readonly trafficLight: TrafficLight;
  readonly shortfall: TestResult | null;
}

/** Every test of a series of VaR and shortfall forecasts. */
export function testCoverage(series: RiskSeries, alpha: number, seed = 1): Coverage {
  const failed: boolean[] = [];
  const residuals: number[] = [];
  for (let t = 0; t < series.realised.length; t++) {
    const realised = series.realised[t];
    const valueAtRisk = series.valueAtRisk[t];
    const shortfall = series.expectedShortfall[t];
    if (realised === null || valueAtRisk === null || shortfall === null) continue;
    failed.push(realised < -valueAtRisk);
    // A forecast with no finite variance still has its shortfall for a scale.
    if (realised < -valueAtRisk)
      residuals.push((-realised - shortfall) / (series.volatility[t] || Math.abs(shortfall)));
  }
  if (failed.length === 0) throw new InputError("There is no period with both a forecast and a return to test it on.");
  const recent = failed.slice(-BASEL_PERIODS);
  return {
    alpha,
    periods: failed.length,
    failures: residuals.length,
    failureRate: residuals.length / failed.length,
    kupiec: kupiecTest(residuals.length, failed.length, alpha),
    ...christoffersenTest(failed, alpha),
    trafficLight: baselTrafficLight(recent.filter(Boolean).length, recent.length, alpha),
    shortfall: shortfallTest(residuals, seededRandom(deriveSeed(seed, "shortfall test"))),
  };
}
