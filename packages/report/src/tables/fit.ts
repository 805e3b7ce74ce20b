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
  diagnostics: { lags, ljungBox, ljungBoxSquares, archLm, jarqueBera },
}: FitResult): Table {
  const tests = {
    [`Ljung-Box (${lags})`]: ljungBox,
    [`Ljung-Box on squares (${lags})`]: ljungBoxSquares,
    [`ARCH-LM (${lags})`]: archLm,
    "Jarque-Bera": jarqueBera,
  };
  return {
    header: ["standardised residuals", "statistic", "p"],
    rows: Object.entries(tests).map(([name, test]) => [name, fixed(test.statistic), pValue(test.pValue)]),
  };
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
