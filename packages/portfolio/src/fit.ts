import { latestWindow } from "@tailfolio/backtest";
import { InputError, type SeriesFit, type SeriesModel, finding, findingsIn } from "@tailfolio/core-plugin";
import {
  type FitResult,
  type SeriesSummary,
  blaming,
  checkHorizon,
  modelFindings,
  normalScores,
  resolveModel,
  seriesFitNotes,
  summariseSeriesFit,
} from "@tailfolio/core-plugin/engine";
import { modelName, registryFor } from "./models.js";
import { BESIDE, type CallOptions, type Data } from "./options.js";
import { stepCounter } from "./progress.js";
import { checkOptions } from "./request/check.js";
import { type Options, listed } from "./request/option.js";
import { type FIT, QUESTIONS } from "./request/questions.js";
import { asJson, describeWindow } from "./window/describe.js";
import { tableOf } from "./window/table.js";

export interface FitOptions extends CallOptions, Options<typeof FIT> {
  readonly model: NonNullable<Options<typeof FIT>["model"]>;
}

/**
 * Fits a model to one series, and gives its parameters, standard errors, diagnostics and forecast, all in decimal returns.
 * @param data Prices or returns of one asset, oldest first.
 * @throws InputError if the data has several assets or is too short, or an option is unknown.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { fit } from "@tailfolio/portfolio";
 * import { gjr } from "@tailfolio/volatility";
 *
 * const returns = simulatedMarket();
 * const { parameters } = await fit(returns, { assets: [returns.assets[0]], model: gjr({ distribution: "t" }) });
 * console.log(parameters.gamma, parameters.nu);
 * ```
 */
export async function fit(data: Data, options: FitOptions): Promise<FitResult> {
  checkOptions("fit", QUESTIONS.fit, options, BESIDE);
  const { horizon = 1 } = options;
  checkHorizon(horizon);
  const given = listed(options.model);
  if (given.length === 0) throw new InputError("fit needs a model. Name one, such as garch.", { options: ["model"] });
  const registry = registryFor(options.plugins, ...given);
  const models = given.map((model) => resolveModel(registry, "seriesModels", model));
  const all = tableOf(data, options);
  const [asset, ...others] = all.returns.assets;
  if (others.length > 0)
    throw new InputError(`fit takes one asset, but the data has ${others.length + 1}. Choose one.`, {
      values: { assets: asset },
    });
  const { returns, findings } = latestWindow(all.returns, options.window);
  const series = returns.values.data.slice();
  const step = stepCounter(options, models.length);
  const candidates: { model: SeriesModel; name: string; fitted: SeriesFit; summary: SeriesSummary }[] = [];
  for (const model of models) {
    await step();
    const fitted = blaming(model, () => model.fit(series, { name: asset, side: returns.side }));
    const summary = blaming(model, () => summariseSeriesFit(fitted, series, horizon));
    candidates.push({ model, name: modelName(registry, model), fitted, summary });
  }
  await step();
  // A likelihood at which a search merely stopped is no ground for choosing a model.
  candidates.sort((a, b) => Number(b.fitted.converged) - Number(a.fitted.converged) || a.summary.bic - b.summary.bic);
  const [{ model, name, fitted, summary }] = candidates;
  const several = candidates.length > 1;
  const said = [
    ...modelFindings(registry, ...models),
    ...findingsIn(all),
    ...findings,
    ...candidates
      .flatMap((each) => seriesFitNotes(each.fitted, several ? `${asset} by ${each.name}` : asset))
      .map((note) => finding(note, { code: "fit", assets: [asset] })),
  ];
  return blaming(model, () =>
    asJson({
      ...describeWindow(returns, said),
      command: "fit",
      asset,
      model: name,
      ...summary,
      comparison: several ? candidates.map((each) => comparisonRow(each.name, each.fitted, each.summary)) : undefined,
      series: {
        dates: returns.dates,
        returns: Array.from(series),
        volatility: Array.from(fitted.variances, Math.sqrt),
        normalScores: Array.from(normalScores(fitted, series)),
      },
    }),
  );
}

function comparisonRow(
  model: string,
  fitted: SeriesFit,
  summary: SeriesSummary,
): NonNullable<FitResult["comparison"]>[number] {
  const { converged, logLikelihood, aic, bic, persistence, forecast, diagnostics } = summary;
  return {
    model,
    converged,
    estimated: fitted.estimated ?? Object.keys(fitted.parameters).length,
    logLikelihood,
    aic,
    bic,
    persistence,
    variance: forecast.variance,
    ljungBoxSquares: diagnostics.ljungBoxSquares,
    pearson: diagnostics.transform?.pearson ?? { statistic: NaN, pValue: NaN },
  };
}
