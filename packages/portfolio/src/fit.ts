import { latestWindow } from "@tailfolio/backtest";
import { InputError, type SeriesModel, type SpecLike } from "@tailfolio/core-plugin";
import {
  type FitResult,
  blaming,
  checkHorizon,
  normalScores,
  optionNotes,
  resolveModel,
  seriesFitNotes,
  summariseSeriesFit,
} from "@tailfolio/core-plugin/engine";
import { modelName, registryFor } from "./models.js";
import { type Data, WINDOW_KEYS, type WindowOptions, refuseUnknownOptions } from "./options.js";
import { asJson, describeWindow } from "./window/describe.js";
import { tableOf } from "./window/table.js";

export interface FitOptions extends WindowOptions {
  /** An instance such as `gjr()`, or a name such as `"gjr:distribution=t"`. */
  readonly model: SeriesModel | SpecLike;
  /** Forecast the mean and variance of each of so many periods. Default 1. */
  readonly horizon?: number;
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
  refuseUnknownOptions("fit", options, [...WINDOW_KEYS, "model", "horizon"]);
  const { horizon = 1 } = options;
  checkHorizon(horizon);
  const registry = registryFor(options.plugins, options.model);
  const model = resolveModel(registry, "seriesModels", options.model);
  const all = tableOf(data, options);
  const [asset, ...others] = all.returns.assets;
  if (others.length > 0)
    throw new InputError(
      `fit takes one asset, but the data has ${others.length + 1}. Choose one, as with --assets ${asset}.`,
    );
  const { returns, notes } = latestWindow(all.returns, options.window);
  const series = returns.values.data.slice();
  return blaming(model, () => {
    const fitted = model.fit(series, { name: asset });
    const said = [
      ...(registry.notes ?? []),
      ...all.notes,
      ...notes,
      ...optionNotes(model),
      ...seriesFitNotes(fitted, asset),
    ];
    return asJson({
      ...describeWindow(returns, said),
      command: "fit",
      asset,
      model: modelName(registry, model),
      ...summariseSeriesFit(fitted, series, horizon),
      series: {
        dates: returns.dates,
        returns: Array.from(series),
        volatility: Array.from(fitted.variances, Math.sqrt),
        normalScores: Array.from(normalScores(fitted, series)),
      },
    });
  });
}
