import { type Vector, dot, filled, row, sum } from "@tailfolio/core-linalg";
import {
  type Estimator,
  type Fit,
  type FitContext,
  type Forecast,
  type Json,
  type Returns,
  defineEstimator,
  ellipticalForecast,
  lazy,
} from "@tailfolio/core-plugin";
import { locationScale, studentT } from "@tailfolio/core-stats";
import { savedNumber, splitAtFit } from "../../covariance/saved-window.js";
import { type Decomposition, decompose } from "./decomposition.js";
import { DEGREES_OF_FREEDOM, estimateRecursion } from "./estimate.js";
import { Outlook, type Parameters } from "./outlook.js";
import { pathSimulator } from "./paths.js";
import { type Recursion, meanSquare } from "./recursion.js";

/** Four parameters need no more series than this. */
const MOST_POOLED_ASSETS = 16;
/** Markets are expected to grow wilder when they fall, as Black (1976) found, and residuals to take no notice. */
const EXPECTED_ASYMMETRY = { market: 0.5, residual: 0 };
const KEYS = ["fastShare", "slowShare", "fastDecay", "slowDecay", "asymmetry"] as const;

/**
 * Volatility that clusters, with eight fitted parameters however many assets there are: one recursion for the market,
 * and one that all assets' residuals share. It is the model that `auto` calibrates.
 */
export const marketGarch = defineEstimator({
  name: "market-garch",
  description: "GARCH for the market and for each asset's residual, with shared parameters and Student's t returns",
  create: (): Estimator => ({
    poolsAssets: true,
    fit(returns, context) {
      const parts = partsOf(returns, context);
      const kept = context.keepsParameters && context.previous?.state?.();
      if (kept) return fitOf(returns.assets, Outlook.of(parts, parametersIn(kept)), true);
      const { parameters, converged } = estimate(parts, returns.periodsPerYear);
      if (!converged)
        context.note("The estimate of the volatility's dynamics did not converge, so its best point was used.", {
          code: "not-converged",
        });
      return fitOf(returns.assets, Outlook.of(parts, parameters), converged);
    },
    restore(state, seen, context) {
      const [window, later] = splitAtFit(state, seen);
      return fitOf(
        seen.assets,
        Outlook.of(partsOf(window, context), parametersIn(state)).after(later.values),
        savedNumber(state, "converged") === 1,
      );
    },
  }),
});

function parametersIn(state: Json): Parameters {
  const recursion = (part: string): Recursion =>
    Object.fromEntries(KEYS.map((key) => [key, savedNumber(state, `${part}.${key}`)])) as Record<
      keyof Recursion,
      number
    >;
  return { market: recursion("market"), residual: recursion("residual") };
}

function partsOf({ values }: Returns, { relevance = filled(values.columns, 1) }: FitContext): Decomposition {
  return decompose(values, relevance);
}

const varies = (series: Vector): boolean => series.some((value) => value !== 0);

function estimate(parts: Decomposition, periodsPerYear: number): { parameters: Parameters; converged: boolean } {
  const market = estimateRecursion(
    [parts.market].filter(varies),
    parts.market,
    periodsPerYear,
    EXPECTED_ASYMMETRY.market,
  );
  const pooled = pooledAssets(parts);
  const residual = estimateRecursion(
    pooled.map(({ series }) => series),
    parts.market,
    periodsPerYear,
    EXPECTED_ASYMMETRY.residual,
    pooled.map(({ share }) => share),
  );
  return {
    parameters: { market: market.recursion, residual: residual.recursion },
    converged: market.converged && residual.converged,
  };
}

/** Spread evenly by how closely they follow the market, which depends on no name, order or unit. */
function pooledAssets({ residuals, betas, relevance }: Decomposition): { series: Vector; share: number }[] {
  const assets = Array.from(relevance, (share, j) => {
    const series = row(residuals, j);
    return { series, share, closeness: betas[j] / Math.sqrt(meanSquare(series)) };
  })
    .filter(({ series, share }) => share > 0 && varies(series))
    .sort((a, b) => a.closeness - b.closeness);
  const spacing = sum(assets.map(({ share }) => share)) / MOST_POOLED_ASSETS;
  if (spacing < 1.1) return assets;
  let passed = 0;
  return assets.filter(({ share }) => Math.round(passed / spacing) < Math.round((passed += share) / spacing));
}

function named({ market, residual }: Parameters): Record<string, number> {
  const entries = Object.entries({ market, residual }).flatMap(([part, recursion]) =>
    KEYS.map((key) => [`${part}.${key}`, recursion[key]]),
  );
  return Object.fromEntries(entries);
}

const innovations = /* @__PURE__ */ lazy(() => studentT(DEGREES_OF_FREEDOM));

function fitOf(assets: readonly string[], outlook: Outlook, converged: boolean): Fit {
  const {
    parameters,
    parts,
    correlations: { shrinkage, components },
  } = outlook.fitted;
  const means = parts.mean;
  const simulator = lazy(() => pathSimulator(outlook));
  const forecast: Forecast = {
    ...ellipticalForecast(assets, () => ({ mean: means, covariance: outlook.covariance() }), innovations()),
    portfolio: (weights) => locationScale(innovations(), dot(means, weights), Math.sqrt(outlook.varianceOf(weights))),
  };
  return {
    forecast: () => forecast,
    paths: (horizon, count, random) => simulator()(horizon, count, random),
    state: (): Json => ({ periods: parts.errors.rows, converged: Number(converged), ...named(parameters) }),
    advance: (newRows) => fitOf(assets, outlook.after(newRows.values), converged),
    summary: () => ({ converged, parameters: { ...named(parameters), shrinkage, components } }),
    inSample(weights, periods) {
      const mean = dot(means, weights);
      const { variances } = outlook.historyOf(weights);
      return Array.from(variances.subarray(variances.length - periods), (variance) =>
        locationScale(innovations(), mean, Math.sqrt(variance)),
      );
    },
    standardisedErrors(weights) {
      const { errors, variances } = outlook.historyOf(weights);
      for (let t = 0; t < errors.length; t++) errors[t] = variances[t] > 0 ? errors[t] / Math.sqrt(variances[t]) : 0;
      return errors;
    },
  };
}
