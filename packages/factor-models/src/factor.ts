import { type Vector, quadraticForm, row, sum } from "@tailfolio/core-linalg";
import {
  type Estimator,
  type FactorView,
  type Fit,
  type FitContext,
  type FitSummary,
  InputError,
  type Json,
  type Returns,
  type SeriesFit,
  type SeriesModel,
  defineEstimator,
  lazy,
  optionalDefinitionOption,
  sliceReturns,
  z,
} from "@tailfolio/core-plugin";
import { aparch, egarch, garch, gjr, readState, restoreSeries } from "@tailfolio/volatility";
import { dynamicFit, seriesOf } from "./dynamic-fit.js";
import { factorForecast, portfolioOf, steadyPaths } from "./forecast.js";
import { principalComponents } from "./principal-components.js";
import { FACTORS, regression } from "./regression.js";
import { type Structure, sampleView } from "./structure.js";

const MOST_FACTORS = 200;
const savedState = /* @__PURE__ */ lazy(() => z.object({ periods: z.int().min(2), series: z.array(z.json()) }));

/**
 * A covariance of low rank plus a diagonal, for thousands of assets. The factors are the side data "factors" if there
 * is any, and otherwise principal components. Between refits the loadings stay, and without `model` the variances too.
 * @throws InputError, when fitted, for more factors than the data has, or given factors with a gap or a redundant column.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { factor } from "@tailfolio/factor-models";
 * import { risk } from "@tailfolio/portfolio";
 *
 * const returns = simulatedMarket({ assets: 200, periods: 500 });
 * const { forecast, factors } = await risk(returns, { estimator: factor({ factors: 2, model: "gjr" }) });
 * console.log(forecast.volatility, factors);
 * ```
 */
export const factor = defineEstimator({
  name: "factor",
  description:
    "Principal components, or a regression on given factors, plus each asset's own variance; for large universes",
  options: {
    factors: z
      .int()
      .min(1)
      .max(MOST_FACTORS)
      .optional()
      .describe("How many principal components; by default chosen from the data"),
    model: optionalDefinitionOption(
      "seriesModels",
      "Moves the variances of the factors and the residuals; constant if left out",
      [gjr, garch, egarch, aparch],
    ),
  },
  create: ({ factors: count, model }): Estimator => ({
    maxAssets: 50_000,
    check(periods, assets) {
      const most = Math.min(assets, periods - 1);
      if (count !== undefined && count > most)
        throw new InputError(
          `${periods} returns of ${assets} assets have at most ${most} principal components, not ${count}. Ask for fewer.`,
          { code: "too-many-factors", options: ["estimator"] },
        );
      if (model && periods < model.minObservations)
        throw new InputError(
          `The series model needs at least ${model.minObservations} returns, but there are ${periods}. Give a longer window, or leave out model.`,
          { code: "too-few-returns", options: ["window"] },
        );
      if (model?.sideData?.length)
        throw new InputError(
          "The series model needs side data for each series, which factors and residuals do not have. Use another, such as gjr.",
          { code: "bad-option", options: ["estimator"] },
        );
    },
    fit(returns, context) {
      const structure = structureOf(returns, count, context);
      return fitOf(returns.assets, structure, model && ((series, name) => model.fit(series, { name })), context);
    },
    restore(state, seen, context) {
      const { periods, series: states } = readState(savedState(), state, seen.values.rows);
      const window = sliceReturns(seen, 0, periods);
      const restore =
        (known: SeriesModel): SeriesFitter =>
        (series, name, i) =>
          restoreSeries(known, states[i] as Json, series, { name });
      const fit = fitOf(seen.assets, structureOf(window, count, context), model && restore(model), context);
      return periods < seen.values.rows ? (fit as Required<Fit>).advance(sliceReturns(seen, periods)) : fit;
    },
  }),
});

function structureOf(returns: Returns, count: number | undefined, { note }: FitContext): Structure {
  const given = returns.side?.[FACTORS];
  if (given && count === undefined) return regression(returns, given, note);
  if (given)
    note("The option factors asks for principal components, so the given factors were not used.", {
      code: "unused-option",
      options: ["factors"],
    });
  return principalComponents(returns, count);
}

type SeriesFitter = (series: Vector, name: string, index: number) => SeriesFit;

function fitOf(
  assets: readonly string[],
  structure: Structure,
  fitSeries: SeriesFitter | undefined,
  { note }: FitContext,
): Fit {
  const steady = sampleView(structure);
  const { names, errors, factors } = structure;
  const parameters = { factors: names.length, explained: explainedShare(steady) };
  if (!fitSeries) return steadyFit(assets, steady, { converged: true, parameters }, errors.rows);

  const labels = [...names, ...assets.map((asset) => `the residual of ${asset}`)];
  const fits = seriesOf(structure, errors, factors).map((series, i) =>
    steady.specific[i - names.length] === 0 ? undefined : fitSeries(series, labels[i], i),
  );
  const converged = fits.every((fit) => fit?.converged !== false);
  if (!converged)
    note("The series model did not converge for some factors or residuals, so its best points were used.", {
      code: "fit",
    });
  const ofFactors = names.flatMap((name, i) =>
    Object.entries(fits[i]?.parameters ?? {}).map(([key, value]) => [`${name}.${key}`, value]),
  );
  return dynamicFit({
    assets,
    structure,
    steady,
    fits,
    summary: { converged, parameters: { ...parameters, ...Object.fromEntries(ofFactors) } },
    state: () => ({ periods: errors.rows, series: fits.map((fit) => fit?.state?.() ?? null) }),
  });
}

function steadyFit(assets: readonly string[], view: FactorView, summary: FitSummary, periods: number): Fit {
  const forecast = factorForecast(assets, () => view);
  const simulator = lazy(() => steadyPaths(view));
  const fit: Fit = {
    forecast: () => forecast,
    paths: (horizon, count, random) => simulator()(horizon, count, random),
    state: () => ({ periods, series: [] }),
    advance: () => fit,
    summary: () => summary,
    inSample: (weights, last) => new Array(last).fill(portfolioOf(view, weights)),
  };
  return fit;
}

/** Of the assets' summed variances. */
function explainedShare({ loadings, covariance, specific }: FactorView): number {
  const common = sum(specific.map((_, j) => quadraticForm(covariance, row(loadings, j))));
  return common / (common + sum(specific));
}
