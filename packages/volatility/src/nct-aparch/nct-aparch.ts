import { column } from "@tailfolio/core-linalg";
import { type Context, type Fit, InputError, type Returns, defineEstimator, z } from "@tailfolio/core-plugin";
import { variance } from "@tailfolio/core-stats";
import type { Filter } from "./design.js";
import { estimateFilter } from "./estimation.js";
import { watchForCalm } from "./overstatement.js";
import { switchingTo } from "./refinements.js";
import { QUANTILES, quantileTable, recentredTable } from "./shape-table.js";
import { fitWindow } from "./window-fit.js";

/** Paolella's (2017) values for daily stock returns in per cent: (7), and the appendix's (A5) and (A2). */
const TYPICAL: Filter = { omega: 0.04, alpha: 0.05, beta: 0.9, gamma: 0.4, start: 1 };
const STRESS: Readonly<Record<"reactive" | "damped", Filter>> = {
  reactive: { omega: 0.066, alpha: 0.21, beta: 0.65, gamma: 0.4, start: 1 },
  damped: { omega: 0.2, alpha: 0.08, beta: 0.6, gamma: 0.4, start: 1 },
};
const TRADING_DAYS = 252;

/**
 * Univariate collapsing without a likelihood (Paolella 2017). Each portfolio's own history is filtered with fixed APARCH
 * values; its noncentral t is looked up from the residuals' quantiles, and its mean is an iterated trimmed mean.
 */
export const nctAparch = defineEstimator({
  name: "nct-aparch",
  description: "Each portfolio's own noncentral t under a fixed APARCH filter, in microseconds (Paolella)",
  options: {
    omega: z.number().min(1e-16).max(1).optional().describe("Constant of the squared scale; 4e-6 for daily returns"),
    alpha: z.number().min(0).lt(1).default(TYPICAL.alpha).describe("Weight of the last shock"),
    beta: z.number().min(0).lt(1).default(TYPICAL.beta).describe("Weight of the last squared scale"),
    gamma: z.number().gt(-1).lt(1).default(TYPICAL.gamma).describe("Asymmetry: above 0, losses raise the scale more"),
    estimate: z.boolean().default(false).describe("Estimate those four for each portfolio by likelihood; far slower"),
    location: z
      .enum(["trimmed", "unbiased"])
      .default("trimmed")
      .describe("The mean: the paper's trimmed mean, or that less its bias under the fitted skew"),
    rho: z.number().min(0).max(1).default(1).describe("Under 1, recent returns weigh more in the mean: age^(rho - 1)"),
    stressBelow: z
      .number()
      .gt(0)
      .lt(1)
      .optional()
      .describe("Use the stress filter where a normality test of the transformed residuals has a p-value under this"),
    stressFilter: z
      .enum(["reactive", "damped"])
      .optional()
      .describe("The second set of APARCH values, for stressBelow; reactive by default"),
  },
  create({ omega, alpha, beta, gamma, estimate, location, rho, stressBelow, stressFilter }) {
    if (stressFilter && stressBelow === undefined)
      throw new InputError("The option stressFilter of nct-aparch acts only with stressBelow. Add stressBelow=0.05.");
    if (estimate && stressBelow !== undefined)
      throw new InputError(
        "nct-aparch can estimate its filter or switch between fixed ones. Drop estimate or stressBelow.",
      );
    const table = location === "unbiased" ? recentredTable : quantileTable;
    if (estimate && omega !== undefined)
      throw new InputError("With estimate=true, nct-aparch finds omega itself. Drop one of the two.");
    const switching =
      stressBelow === undefined ? undefined : switchingTo(STRESS[stressFilter ?? "reactive"], stressBelow);
    const refine = estimate ? estimateFilter : switching;
    return {
      check(periods) {
        if (periods >= QUANTILES) return;
        throw new InputError(
          `nct-aparch matches ${QUANTILES} quantiles, so it needs at least ${QUANTILES} returns, but there are ${periods}. Use a longer window; the paper's is 250.`,
        );
      },
      fit(returns, context): Fit {
        const daily = returns.periodsPerYear >= 240 && returns.periodsPerYear <= 366;
        const scale = daily ? 100 : 100 * Math.sqrt(returns.periodsPerYear / TRADING_DAYS);
        const constant = omega === undefined ? TYPICAL.omega : omega * scale * scale;
        const filter = { omega: constant, alpha, beta, gamma, start: constant / TYPICAL.omega };
        if (!estimate) {
          if (!daily && omega === undefined) noteFrequency(returns, context);
          noteCalmAssets(returns, filter.omega / (1 - beta) / scale ** 2, context);
        }
        const watch = estimate ? undefined : watchForCalm(returns.values, scale, filter, context);
        return fitWindow(returns, { scale, filter, table, rho, refine, watch, seed: context.seed });
      },
    };
  },
});

function noteFrequency({ periodsPerYear }: Returns, context: Context): void {
  context.note(
    `The fixed parameters of nct-aparch are for daily returns and do not suit ${periodsPerYear} periods a year; only omega was rescaled. Give your own omega, alpha, beta and gamma, or use estimate=true.`,
    { code: "unsuited-model", options: ["estimator"] },
  );
}

/** The filter cannot forecast a variance under `floor`, however calm the returns are. */
function noteCalmAssets({ values }: Returns, floor: number, context: Context): void {
  for (let j = 0; j < values.columns; j++) {
    if (variance(column(values, j)) >= floor / 2) continue;
    context.note(
      "An asset is much calmer than the least volatility that nct-aparch's fixed filter can forecast, so its risk is overstated. For bonds or currencies, give a smaller omega or use estimate=true.",
      { code: "unsuited-model", options: ["estimator"] },
    );
    return;
  }
}
