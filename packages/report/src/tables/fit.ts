import { normalCdf } from "@tailfolio/core-stats";
import type { FitResult } from "../results.js";
import { fixed, pValue, percent, significant } from "./figures.js";
import type { Table } from "./table.js";

export function describeFit({ asset, model, observations, from, asOf, converged }: FitResult): string {
  return `${model} on ${asset}: ${observations} returns from ${from} to ${asOf}, in decimals.${converged ? "" : " THE FIT DID NOT CONVERGE."}`;
}

export function describeLikelihood({ logLikelihood, aic, bic, persistence, halfLife }: FitResult): string[] {
  const likelihood = `Log-likelihood ${fixed(logLikelihood)}, AIC ${fixed(aic)}, BIC ${fixed(bic)}`;
  if (persistence === null) return [likelihood];
  return [
    likelihood,
    `Persistence ${fixed(persistence, 4)}${halfLife === null ? "" : `, half-life ${fixed(halfLife, 1)} periods`}`,
  ];
}

export function parameterTable({ parameters, standardErrors: { hessian, robust } }: FitResult): Table {
  const rows = Object.entries(parameters).map(([name, value]) => {
    const t = value / robust[name];
    return [
      name,
      significant(value),
      significant(hessian[name], 3),
      significant(robust[name], 3),
      fixed(t),
      pValue(Number.isFinite(t) ? 2 * normalCdf(-Math.abs(t)) : null),
    ];
  });
  return { header: ["parameter", "estimate", "std. error", "robust", "robust t", "p"], rows };
}

export function diagnosticsTable({
  diagnostics: { lags, ljungBox, ljungBoxSquares, archLm, jarqueBera, signBias, stability, transform },
}: FitResult): Table {
  const tests = {
    [`Ljung-Box (${lags})`]: ljungBox,
    [`Ljung-Box on squares (${lags})`]: ljungBoxSquares,
    [`ARCH-LM (${lags})`]: archLm,
    "Jarque-Bera": jarqueBera,
    "Sign bias": signBias?.sign,
    "Size bias after losses": signBias?.negativeSize,
    "Size bias after gains": signBias?.positiveSize,
    "Sign and size bias together": signBias?.joint,
    "Constant parameters (Nyblom)": stability?.joint,
    [`Uniform probabilities (Pearson, ${transform?.counts.length})`]: transform?.pearson,
    "Normal scores (Berkowitz)": transform?.berkowitz,
  };
  return {
    header: ["standardised residuals", "statistic", "p"],
    rows: Object.entries(tests).flatMap(([name, test]) =>
      test ? [[name, fixed(test.statistic), pValue(test.pValue)]] : [],
    ),
  };
}

/** Names the parameters that Nyblom's test finds unstable, if it rejects their stability together. */
export function describeStability({ diagnostics: { stability } }: FitResult): string | undefined {
  const rejects = (test: { pValue: number | null }): boolean => test.pValue !== null && test.pValue < 0.05;
  const moving = Object.entries(stability?.each ?? {}).flatMap(([name, test]) => (rejects(test) ? name : []));
  if (!stability || !rejects(stability.joint) || moving.length === 0) return undefined;
  return `At the 5% level, these parameters are not constant over the window: ${moving.join(", ")}.`;
}

export function comparisonTable({ comparison, periodsPerYear }: FitResult): Table | undefined {
  return (
    comparison && {
      header: [
        "model, best first",
        "parameters",
        "log-likelihood",
        "AIC",
        "BIC",
        "persistence",
        "volatility a year",
        "p of squares",
        "p of law",
      ],
      rows: comparison.map((row) => [
        row.converged ? row.model : `${row.model} (not converged)`,
        String(row.estimated),
        ...[row.logLikelihood, row.aic, row.bic].map((value) => fixed(value)),
        fixed(row.persistence, 4),
        percent(Math.sqrt(row.variance * periodsPerYear)),
        pValue(row.ljungBoxSquares.pValue),
        pValue(row.pearson.pValue),
      ]),
    }
  );
}

export function volatilityForecastTable({ forecast: { means, variances }, asOf, periodsPerYear }: FitResult): Table {
  const rows = variances.map((variance, k) => [
    String(k + 1),
    percent(means[k], 3),
    percent(Math.sqrt(variance), 3),
    percent(Math.sqrt(variance * periodsPerYear)),
  ]);
  return { header: [`periods after ${asOf}`, "mean", "volatility", "annualised"], rows };
}
