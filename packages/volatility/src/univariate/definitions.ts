import {
  type Definition,
  type InnovationLaw,
  type ParameterValues,
  type VarianceProcess,
  defineSeriesModel,
  definitionOption,
  isDefined,
  z,
} from "@tailfolio/core-plugin";
import { INNOVATION_LAWS } from "./laws/definitions.js";
import { type GarchModel, ThreePartModel } from "./model.js";
import {
  MAX_LAGS,
  VARIANCE_PROCESSES,
  aparchProcess,
  columnsOption,
  componentGarchProcess,
  egarchProcess,
  figarchOptions,
  figarchProcess,
  garchProcess,
  gjrProcess,
  harProcess,
  igarchProcess,
  lagOptions,
  realisedGarchProcess,
} from "./processes/definitions.js";
import { Specification } from "./specification.js";

export const lawOption = definitionOption("innovationLaws", "The law of the innovations", INNOVATION_LAWS);

/** What every model of the family takes besides the options of its variance process. */
const commonOptions = {
  distribution: lawOption,
  ar: z.int().min(0).max(MAX_LAGS).default(0).describe("Lags of the return in the mean"),
  ma: z.int().min(0).max(MAX_LAGS).default(0).describe("Lags of the shock in the mean"),
  inMean: z.enum(["volatility", "variance"]).optional().describe("Add a premium on this to the mean"),
  regressors: columnsOption("Columns of the side data regressors, whose last values enter the mean"),
  fixed: z.record(z.string(), z.number()).optional().describe("Parameters to hold, not estimate, as in fixed.mu=0"),
};

interface CommonOptions {
  readonly distribution: InnovationLaw;
  readonly ar: number;
  readonly ma: number;
  readonly inMean?: "volatility" | "variance";
  readonly regressors?: readonly string[];
  readonly fixed?: ParameterValues;
}

function modelOf(process: VarianceProcess, options: CommonOptions): GarchModel {
  const { distribution, ar, ma, inMean, regressors = [], fixed } = options;
  const name = isDefined(process) ? process.origin.definition.name : "composed";
  return new ThreePartModel(new Specification(name, { ar, ma, inMean, regressors }, process, distribution, fixed));
}

/** A process as a series model of the same name, with its options beside the common ones. */
function asSeriesModel<Schemas extends Readonly<Record<string, z.ZodType>>>(
  process: Definition<VarianceProcess, z.input<z.ZodObject<Schemas>>>,
  options: Schemas,
): Definition<GarchModel, z.input<z.ZodObject<Schemas & typeof commonOptions>>> {
  return defineSeriesModel({
    name: process.name,
    description: process.description,
    options: { ...commonOptions, ...options },
    create(given) {
      const all = given as Record<string, unknown>;
      const own = Object.fromEntries(Object.keys(options).map((key) => [key, all[key]]));
      return modelOf(process(own as z.input<z.ZodObject<Schemas>>), given as CommonOptions);
    },
  });
}

/**
 * Bollerslev's GARCH. It and its kin answer in the units of the series that they are given.
 * @throws InputError from `fit`, for a series that is too short, constant, not finite, or of prices.
 * @example
 * ```ts
 * import { seededRandom } from "@tailfolio/core-stats";
 * import { garch } from "@tailfolio/volatility";
 *
 * const returns = garch().simulate({ omega: 2e-6, alpha: 0.08, beta: 0.9 }, 1000, seededRandom(1));
 * const fit = garch({ distribution: "t" }).fit(returns);
 * console.log(fit.parameters, -fit.forecast().quantile(0.01));
 * ```
 */
export const garch = asSeriesModel(garchProcess, lagOptions);
/** GARCH in which losses raise the variance more than gains. It is used as `garch` is. */
export const gjr = asSeriesModel(gjrProcess, lagOptions);
/** Nelson's exponential GARCH. It is used as `garch` is. */
export const egarch = asSeriesModel(egarchProcess, lagOptions);
/** Asymmetric power ARCH. It is used as `garch` is. */
export const aparch = asSeriesModel(aparchProcess, lagOptions);
/** FIGARCH(1, d, 1), for a long memory. It is used as `garch` is, and needs 250 returns. */
export const figarch = asSeriesModel(figarchProcess, figarchOptions);
/** GARCH whose shocks never fade. It is used as `garch` is. */
export const igarch = asSeriesModel(igarchProcess, {});
/** GARCH around a slowly moving trend. It is used as `garch` is, and needs 250 returns. */
export const componentGarch = asSeriesModel(componentGarchProcess, {});
/** Realised GARCH. It needs the side data `realised`: a variance for each period, in the unit of a squared return. */
export const realisedGarch = asSeriesModel(realisedGarchProcess, {});
/** The heterogeneous autoregression. It needs the side data `realised`, as `realisedGarch` does. */
export const har = asSeriesModel(harProcess, {});

/**
 * The series model of any variance process, such as a plugin's, under any law and mean.
 * @example
 * ```ts
 * import { composed, dcc, gjrProcess } from "@tailfolio/volatility";
 *
 * export const estimator = dcc({ model: composed({ process: gjrProcess({ p: 2 }), distribution: "t" }) });
 * ```
 */
export const composed = defineSeriesModel({
  name: "composed",
  description: "Any variance process, such as a plugin's, under any law and mean",
  options: {
    process: definitionOption("varianceProcesses", "The variance process", VARIANCE_PROCESSES),
    ...commonOptions,
  },
  create: ({ process, ...options }) => modelOf(process, options),
});
