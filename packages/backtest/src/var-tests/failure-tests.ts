// Tests on the sequence of VaR failures. They work in logs: the likelihoods underflow past a few thousand days.
import { type TestResult, chiSquaredTail, incompleteBeta, xLogY } from "@tailfolio/core-stats";
import type { TrafficLight } from "../result/index.js";

function bernoulliLogLikelihood(hits: number, trials: number, rate: number = hits / trials): number {
  return xLogY(hits, rate) + xLogY(trials - hits, 1 - rate);
}

function likelihoodRatio(logRatio: number, restrictions: number): TestResult {
  const statistic = Math.max(2 * logRatio, 0);
  return { statistic, pValue: chiSquaredTail(statistic, restrictions) };
}

/** Kupiec's (1995) test that the share of periods in which VaR fails is `alpha`. */
export function kupiecTest(failures: number, periods: number, alpha: number): TestResult {
  return likelihoodRatio(
    bernoulliLogLikelihood(failures, periods) - bernoulliLogLikelihood(failures, periods, alpha),
    1,
  );
}

/** Christoffersen's (1998) tests that a failure makes the next no likelier, alone and jointly with Kupiec's. */
export function christoffersenTest(
  failed: readonly boolean[],
  alpha: number,
): { independence: TestResult; conditionalCoverage: TestResult } {
  const after = [0, 0];
  const failuresAfter = [0, 0];
  for (let t = 1; t < failed.length; t++) {
    after[Number(failed[t - 1])]++;
    failuresAfter[Number(failed[t - 1])] += Number(failed[t]);
  }
  const markov =
    bernoulliLogLikelihood(failuresAfter[0], after[0]) + bernoulliLogLikelihood(failuresAfter[1], after[1]);
  const independence = likelihoodRatio(
    markov - bernoulliLogLikelihood(failuresAfter[0] + failuresAfter[1], after[0] + after[1]),
    1,
  );
  const coverage = kupiecTest(failed.filter(Boolean).length, failed.length, alpha);
  return { independence, conditionalCoverage: likelihoodRatio((independence.statistic + coverage.statistic) / 2, 2) };
}

/** The Basel Committee's (1996) zones. For 250 days at 1%, yellow starts at 5 failures and red at 10. */
export function baselTrafficLight(failures: number, periods: number, alpha: number): TrafficLight {
  const cumulativeProbability = failures >= periods ? 1 : incompleteBeta(1 - alpha, periods - failures, failures + 1);
  // With very few periods, no failure at all can have a probability above 95%.
  const zone =
    failures === 0 || cumulativeProbability < 0.95 ? "green" : cumulativeProbability < 0.9999 ? "yellow" : "red";
  return { zone, failures, periods, cumulativeProbability };
}
