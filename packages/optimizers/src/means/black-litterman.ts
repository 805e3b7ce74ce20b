import { cholesky, choleskySolve, dot, filled, fromRows, multiplyTransposedVector, sum } from "@tailfolio/core-linalg";
import {
  InputError,
  byName,
  covarianceTimes,
  defineMeanModel,
  doubtUnit,
  periodicRate,
  z,
} from "@tailfolio/core-plugin";
import { absentAssets, forEveryAsset } from "./by-asset.js";

const yearly = /* @__PURE__ */ z.number().gt(-1);
const share = /* @__PURE__ */ z.number().positive().max(1);

/**
 * Black and Litterman (1992). A view's variance is (1 - confidence) / confidence times the prior's variance for it,
 * so their tau cancels, a lone view moves its mean that share of the way, and 0.5 is He and Litterman's choice.
 */
export const blackLitterman = defineMeanModel({
  name: "black-litterman",
  description: "The returns that make the market portfolio optimal, moved toward your views",
  options: {
    market: byName(z.number().nonnegative())
      .optional()
      .describe("Each asset's market value or weight, as in market.AAPL=3e12. Default: equal"),
    riskAversion: z.number().positive().default(2.5).describe("The market's excess return over its variance"),
    views: byName(yearly).optional().meta({
      unit: "yearly-return",
      description: "Expected returns of single assets, compounded over a year, as in views.AAPL=0.12",
    }),
    portfolioViews: z
      .array(z.strictObject({ weights: byName(z.number()), return: yearly, confidence: share.optional() }))
      .optional()
      .describe(
        "Views on portfolios, each with weights, a return compounded over a year, and perhaps a confidence. Weights of 1 and -1 say that one asset beats another",
      ),
    confidence: share.default(0.5).describe("In the views: 1 is certainty"),
  },
  create(options) {
    const all = [
      ...Object.entries(options.views ?? {}).map(([asset, rate]) => ({
        weights: { [asset]: 1 },
        return: rate,
        confidence: undefined,
      })),
      ...(options.portfolioViews ?? []),
    ];
    return {
      estimate({ assets, periodsPerYear }, forecast, context) {
        const { riskFree } = context;
        // A view on a portfolio means something else without one of its assets, so all of it is skipped.
        const views = all.filter(({ weights }) => absentAssets(weights, assets, "views", context).length === 0);
        options.portfolioViews?.forEach((view, k) =>
          doubtUnit("yearly-return", `black-litterman's portfolioViews.${k}.return`, view.return).forEach((message) =>
            context.note(message, { code: "unit" }),
          ),
        );
        const market = options.market
          ? forEveryAsset(options.market, assets, "market values")
          : filled(assets.length, 1);
        const total = sum(market);
        if (total === 0)
          throw new InputError("The market values are all zero. Give some asset a value.", {
            code: "bad-option",
            options: ["expectedReturns"],
          });
        const prior = covarianceTimes(forecast, market).map(
          (value) => riskFree + (options.riskAversion * value) / total,
        );
        if (views.length === 0) return prior;

        const picks = views.map(({ weights }) =>
          Float64Array.from(assets, (asset) => (Object.hasOwn(weights, asset) ? weights[asset] : 0)),
        );
        const reach = picks.map((pick) => covarianceTimes(forecast, pick));
        const doubt = fromRows(
          picks.map((pick, a) =>
            reach.map((other, b) => dot(pick, other) / (a === b ? (views[a].confidence ?? options.confidence) : 1)),
          ),
        );
        const factor = cholesky(doubt);
        if (
          !factor ||
          views.some((_, k) => factor.data[k * views.length + k] ** 2 < 1e-12 * doubt.data[k * views.length + k])
        )
          throw new InputError(
            "A view has no risk, or views held with certainty repeat one another. Leave one out, or lower the confidence.",
            { code: "bad-views", options: ["expectedReturns"] },
          );
        const surprises = Float64Array.from(
          views,
          (view, k) => periodicRate(view.return, periodsPerYear, forecast.horizon) - dot(picks[k], prior),
        );
        return multiplyTransposedVector(fromRows(reach), choleskySolve(factor, surprises)).map(
          (shift, i) => prior[i] + shift,
        );
      },
    };
  },
});
