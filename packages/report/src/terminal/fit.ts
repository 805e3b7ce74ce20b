import { normalCdf } from "@tailfolio/core-stats";
import type { FitResult } from "../results.js";
import { fixed, pValue, paragraphs, percent, printable, significant, table } from "./table.js";

export function formatFit(result: FitResult): string {
  const { asset, model, observations, from, asOf, converged, persistence, halfLife } = result;
  return paragraphs(
    printable(
      `${model} on ${asset}: ${observations} returns from ${from} to ${asOf}, in decimals.${converged ? "" : " THE FIT DID NOT CONVERGE."}`,
    ),
    parameterTable(result),
    `Log-likelihood ${fixed(result.logLikelihood)}, AIC ${fixed(result.aic)}, BIC ${fixed(result.bic)}` +
      (persistence === null
        ? ""
        : `\nPersistence ${fixed(persistence, 4)}${halfLife === null ? "" : `, half-life ${fixed(halfLife, 1)} periods`}`),
    diagnosticsTable(result),
    forecastTable(result),
  );
}

function parameterTable({ parameters, standardErrors: { hessian, robust } }: FitResult): string {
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
  return table(["parameter", "estimate", "std. error", "robust", "robust t", "p"], rows);
}

function diagnosticsTable({ diagnostics: { lags, ljungBox, ljungBoxSquares, archLm, jarqueBera } }: FitResult): string {
  const tests = {
    [`Ljung-Box (${lags})`]: ljungBox,
    [`Ljung-Box on squares (${lags})`]: ljungBoxSquares,
    [`ARCH-LM (${lags})`]: archLm,
    "Jarque-Bera": jarqueBera,
  };
  return table(
    ["standardised residuals", "statistic", "p"],
    Object.entries(tests).map(([name, test]) => [name, fixed(test.statistic), pValue(test.pValue)]),
  );
}

function forecastTable({ forecast: { means, variances }, asOf, periodsPerYear }: FitResult): string {
  const rows = variances.map((variance, k) => [
    String(k + 1),
    percent(means[k], 3),
    percent(Math.sqrt(variance), 3),
    percent(Math.sqrt(variance * periodsPerYear)),
  ]);
  return table([`periods after ${asOf}`, "mean", "volatility", "annualised"], rows);
}
