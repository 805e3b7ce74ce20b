import { InputError, defineEstimator, seriesModelOption, z } from "@tailfolio/core-plugin";
import { SERIES_MODELS } from "../univariate/auto-garch.js";
import { multivariateEstimator } from "./estimator.js";
import { diagonalVecProcess } from "./processes/diagonal-vec.js";
import { engleProcess } from "./processes/engle.js";
import { tseProcess } from "./processes/tse.js";

/** The most assets where a model has parameters for every pair, and where it has them only for every asset. */
const MAX_PAIRWISE_ASSETS = 10;
const MAX_ONE_STEP_ASSETS = 30;
const PERIODS_A_PARAMETER = 3;

const common = {
  model: seriesModelOption("The model of each asset's mean and variance", SERIES_MODELS),
  innovations: z
    .enum(["normal", "t", "kernel", "empirical", "normal-copula", "t-copula"])
    .default("normal")
    .describe(
      "The joint law: normal, multivariate t, a kernel density of the window's innovations, those themselves, or a copula over each asset's own law",
    ),
  bandwidth: z.number().positive().optional().describe("Of the kernel; by default the periods to the power -1/6"),
};
const estimation = z
  .enum(["two-step", "one-step"])
  .default("two-step")
  .describe("The assets' models first and then the correlations, or all together");
const likelihood = z
  .enum(["auto", "full", "composite"])
  .default("auto")
  .describe("Of the correlations: joint, or summed over pairs; auto sums above 50 assets");

export const ccc = defineEstimator({
  name: "ccc",
  description: "A series model for each asset, with constant correlations (Bollerslev)",
  options: common,
  create: (options) => multivariateEstimator(options),
});

export const dcc = defineEstimator({
  name: "dcc",
  description: "A series model for each asset, with Engle's dynamic correlations",
  options: {
    ...common,
    estimation,
    likelihood,
    asymmetric: z.boolean().default(false).describe("Let joint losses raise correlations more than joint gains"),
    target: z
      .enum(["sample", "nonlinear-shrinkage"])
      .default("sample")
      .describe("The correlations' long-run level; shrink it where the assets are many for the window"),
  },
  create(options) {
    const shrunk = options.target !== "sample";
    if (shrunk && options.estimation === "one-step")
      throw new InputError("A shrunk target is estimated after the margins. Leave out estimation=one-step.");
    return multivariateEstimator(options, {
      process: (margins) => engleProcess(margins, options.asymmetric, shrunk),
      check: (periods, assets) => checkEstimation("dcc", options, MAX_ONE_STEP_ASSETS, periods, assets),
    });
  },
});

export const dccTse = defineEstimator({
  name: "dcc-tse",
  description: "A series model for each asset, with Tse and Tsui's correlations that follow a rolling one",
  options: {
    ...common,
    estimation,
    likelihood,
    lags: z
      .int()
      .min(2)
      .optional()
      .describe("The periods in the rolling correlation; at least, and by default, the number of assets"),
  },
  create: (options) =>
    multivariateEstimator(options, {
      process: (margins, joint) => tseProcess(margins, options.lags ?? margins.assets.length, joint),
      check(periods, assets) {
        const { lags = assets } = options;
        if (lags < assets)
          throw new InputError(
            `A correlation over ${lags} periods is singular for ${assets} assets. Give dcc-tse at least ${assets} lags.`,
          );
        if (lags >= periods)
          throw new InputError(
            `dcc-tse needs more returns than its ${lags} lags, but there are ${periods}. Give a longer window, or use dcc.`,
          );
        checkEstimation("dcc-tse", options, MAX_PAIRWISE_ASSETS, periods, assets);
      },
    }),
});

export const dvec = defineEstimator({
  name: "dvec",
  description: "Diagonal VEC: every covariance is its own GARCH(1,1); for up to 10 assets",
  options: {
    ...common,
    innovations: z
      .enum(["normal", "t", "kernel", "empirical"])
      .default("normal")
      .describe(
        "The joint law: normal, multivariate t, a kernel density of the window's innovations, or those themselves",
      ),
    estimation,
    definite: z
      .boolean()
      .default(true)
      .describe("Keep the coefficient matrices semidefinite, so that every forecast is a covariance"),
  },
  create: (options) =>
    multivariateEstimator(
      { ...options, likelihood: "full" },
      {
        process: (margins, joint) => diagonalVecProcess(margins, options.definite, joint),
        unrestricted: !options.definite,
        check(periods, assets) {
          const parameters = (3 * assets * (assets + 1)) / 2;
          const size = `dvec has ${parameters} parameters for ${assets} assets`;
          if (assets > MAX_PAIRWISE_ASSETS)
            throw new InputError(
              `${size}, and takes at most ${MAX_PAIRWISE_ASSETS} assets. Use dcc, which serves hundreds.`,
            );
          if (periods < PERIODS_A_PARAMETER * parameters)
            throw new InputError(
              `${size}, so it needs at least ${PERIODS_A_PARAMETER * parameters} returns, but there are ${periods}. Give a longer window, or use dcc.`,
            );
        },
      },
    ),
});

function checkEstimation(
  name: string,
  options: { estimation: string; likelihood: string },
  maxOneStep: number,
  periods: number,
  assets: number,
): void {
  const oneStep = options.estimation === "one-step";
  if (oneStep && assets > maxOneStep)
    throw new InputError(
      `${name} takes at most ${maxOneStep} assets in one step, not ${assets}. Use estimation=two-step.`,
    );
  if ((oneStep || options.likelihood === "full") && periods <= assets)
    throw new InputError(
      `The full likelihood of ${name} needs more returns than its ${assets} assets, but there are ${periods}. Use ${name} with its default options.`,
    );
}
