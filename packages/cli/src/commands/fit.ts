import { InputError, blaming, formatSpec, normalScores, summariseSeriesFit } from "@tailfolio/core-plugin";
import type { FitResult } from "@tailfolio/report";
import type { Command } from "commander";
import { FILES_HELP, addDataFlags, loadWindow, windowOption } from "../flags/data.js";
import { loadRegistry, pluginOption } from "../flags/plugins.js";
import { count, number, once } from "../flags/values.js";
import { describeWindow } from "../one-window.js";
import { type OutputFlags, deliver, jsonOption, outOption } from "../output.js";

const MAX_HORIZON = 10_000;

interface FitFlags extends OutputFlags {
  readonly model: string;
  readonly horizon: number;
  readonly plugin?: readonly string[];
}

export function configure(command: Command): void {
  command
    .argument("<file...>", FILES_HELP)
    .requiredOption(
      "-m, --model <model>",
      'The series model, such as garch or gjr:distribution=t; see "tailfolio list"',
      once,
    )
    .addOption(windowOption())
    .option("--horizon <n>", "Forecast this many periods", count, 1)
    .option("--seed <n>", "Accepted as by every command; a fit draws no random numbers", number)
    .addOption(pluginOption())
    .addOption(outOption())
    .addOption(jsonOption())
    .action(async (files: string[], flags: FitFlags) => deliver(await fit(files, flags, command), flags));
  addDataFlags(command);
}

async function fit(files: string[], flags: FitFlags, command: Command): Promise<FitResult> {
  if (flags.horizon > MAX_HORIZON)
    throw new InputError(`The horizon cannot be ${flags.horizon}. Give at most ${MAX_HORIZON} periods.`);
  const model = (await loadRegistry(flags.plugin)).create("seriesModels", flags.model);
  const { returns, notes, all } = await loadWindow(files, command);
  const [asset, ...others] = all.returns.assets;
  if (others.length > 0)
    throw new InputError(
      `fit takes one asset, but the data has ${others.length + 1}. Choose one, as with --assets ${asset}.`,
    );
  const series = returns.values.data;
  return blaming(model, () => {
    const fitted = model.fit(series, { name: asset });
    if (!fitted.converged)
      notes.push(`The fit to ${asset} did not converge, so its parameters may not be the most likely ones.`);
    return {
      ...describeWindow(returns, notes),
      command: "fit",
      asset,
      model: formatSpec(model.origin.spec),
      ...summariseSeriesFit(fitted, series, flags.horizon),
      series: {
        dates: returns.dates,
        returns: Array.from(series),
        volatility: Array.from(fitted.variances, Math.sqrt),
        normalScores: Array.from(normalScores(fitted, series)),
      },
    };
  });
}
