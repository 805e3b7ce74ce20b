import { type Vector, filled, unitVector } from "@tailfolio/core-linalg";
import { context } from "../contract/context.js";
import type { Estimator, Fit } from "../contract/estimator.js";
import type { Forecast } from "../contract/forecast.js";
import { fitEstimator } from "../fitting.js";
import { informedFit } from "../informed-fit.js";
import { type Returns, copyReturns, selectAssets, sliceReturns } from "../returns.js";
import { type Check, demand, demandClose, demandSame, listChecks } from "./check.js";
import { demandDistribution, fingerprint } from "./distribution-checks.js";
import { amidOtherRows } from "./other-rows.js";
import { relationChecks } from "./relation-checks.js";
import { sampleReturns, withSampleSideData } from "./sample-returns.js";
import { demandPaths, demandScale } from "./scale-checks.js";
import { demandAlike, demandSemidefinite, demandViewsAgree } from "./view-checks.js";

const HELD_BACK = 6;

/** The contract's rules for an estimator. `returns` should suit it, and have three assets or more. */
export function estimatorChecks(estimator: Estimator, given: Returns = sampleReturns()): Check[] {
  const returns = withSampleSideData(given, estimator.sideData);
  const { rows, columns: n } = returns.values;
  const fresh = (): Returns => ({ ...copyReturns(returns), assets: [...returns.assets], dates: [...returns.dates] });
  const fit = (data: Returns = fresh()): Fit => fitEstimator(estimator, data, context());
  // Equal weights, one asset alone, and a short position in weights that do not sum to 1.
  const portfolios = (): Vector[] => [
    filled(n, 1 / n),
    unitVector(n, n - 1),
    filled(n, 0.3).map((weight, j) => (j === 0 ? -0.2 : weight + j / 10)),
  ];
  const scores = (forecast: Forecast): number[] =>
    portfolios().flatMap((weights) => fingerprint(forecast.portfolio(weights)));
  return listChecks({
    "forecasts a valid distribution"() {
      const forecast = fit().forecast();
      demand(
        forecast.assets?.join() === returns.assets.join(),
        "The forecast's assets must be those of the returns, in order.",
      );
      demand(Number.isInteger(forecast.horizon) && forecast.horizon >= 1, `The horizon is ${forecast.horizon}.`);
      for (const weights of portfolios()) demandDistribution(forecast.portfolio(weights));
    },
    "answers in decimals, for its own horizon"() {
      const fitted = fit();
      const earlier = fit(sliceReturns(fresh(), 0, rows - HELD_BACK));
      const forecasts = {
        "The forecast": fitted.forecast(),
        "The advanced forecast": earlier.advance?.(sliceReturns(fresh(), rows - HELD_BACK)).forecast(),
        "The forecast of one period": fitted.forecast().onePeriod?.(),
      };
      for (const [what, forecast] of Object.entries(forecasts))
        if (forecast) for (const weights of portfolios()) demandScale(what, forecast, returns, weights);
    },
    "reads nothing outside its window"() {
      const start = rows - HELD_BACK;
      const [calm, wild] = [0.1, -7].map((factor) => {
        const earlier = fit(amidOtherRows(sliceReturns(returns, 0, start), factor));
        const later = earlier.advance?.(amidOtherRows(sliceReturns(returns, start, start + 1), factor));
        return [earlier, later ?? earlier].flatMap((each) => scores(each.forecast()));
      });
      demandSame(
        "The forecast changed with rows that lie beside the window in memory. Read values.data, never its buffer.",
        calm,
        wild,
      );
    },
    "simulates paths that start from its forecast": () => demandPaths(fit(), portfolios()[0]),
    "is restored from its state"() {
      const window = (): Returns => sliceReturns(fresh(), 0, rows - HELD_BACK);
      const original = fit(window());
      if (!original.state || !estimator.restore) return;
      const state = JSON.parse(JSON.stringify(original.state()));
      const restore = estimator.restore.bind(estimator);
      const restored = informedFit(estimator, window(), context(), (informed) => restore(state, window(), informed));
      const [got, wanted] = [restored, original].map((each) => [
        ...scores(each.forecast()),
        ...scores((each.advance?.(sliceReturns(fresh(), rows - HELD_BACK)) ?? each).forecast()),
      ]);
      got.forEach((value, k) => demandClose("A figure of the restored fit", value, wanted[k], 1e-9));
    },
    "is deterministic"() {
      const forecast = fit().forecast();
      const first = scores(forecast);
      demandSame("The same weights got another score from the same forecast.", scores(forecast), first);
      scores(fit(sliceReturns(fresh(), HELD_BACK)).forecast());
      demandSame(
        "The same returns and seed gave another forecast. Draw random numbers from context.seed.",
        scores(fit().forecast()),
        first,
      );
      demandSame("A later fit changed an earlier forecast.", scores(forecast), first);
    },
    "leaves its input alone"() {
      const data = fresh();
      const forecast = fit(data).forecast();
      const weights = portfolios()[2];
      const wanted = fingerprint(forecast.portfolio(weights));
      forecast.moments?.();
      const law = forecast.portfolio(weights);
      demandSame("It wrote to the returns.", data.values.data, returns.values.data);
      demand(
        `${data.assets}${data.dates}` === `${returns.assets}${returns.dates}`,
        "It wrote to the assets or the dates.",
      );
      demandSame("It wrote to the weights.", weights, portfolios()[2]);
      weights.fill(1);
      demandSame("A distribution changed when the caller reused the weights. Copy them.", fingerprint(law), wanted);
    },
    "has views that agree": () => demandViewsAgree(fit().forecast(), portfolios()),
    "has semidefinite matrices"() {
      const forecast = fit().forecast();
      if (forecast.moments) demandSemidefinite("The covariance", forecast.moments().covariance, n);
      if (forecast.riskMatrix) demandSemidefinite("The risk matrix", forecast.riskMatrix(), n);
    },
    "does not depend on the order of the assets"() {
      const weights = portfolios()[2];
      const reversed = fit(
        selectAssets(
          fresh(),
          returns.assets.map((_, j) => n - 1 - j),
        ),
      ).forecast();
      demandAlike(
        "the reversed assets",
        reversed.portfolio(weights.slice().reverse()),
        fit().forecast().portfolio(weights),
        1e-3,
      );
    },
    ...relationChecks(estimator, returns),
    "advances without changing the earlier fit"() {
      const data = fresh();
      const start = rows - HELD_BACK;
      const earlier = fit(sliceReturns(data, 0, start));
      if (!earlier.advance) return;
      const before = scores(fit(sliceReturns(fresh(), 0, start)).forecast());
      const atOnce = earlier.advance(sliceReturns(data, start)).forecast();
      const stepwise = earlier.advance(sliceReturns(data, start, start + 1)).advance?.(sliceReturns(data, start + 1));
      demand(stepwise, "An advanced fit must be able to advance again.");
      demandAlike(
        "advancing in two steps",
        stepwise.forecast().portfolio(portfolios()[0]),
        atOnce.portfolio(portfolios()[0]),
        1e-3,
      );
      demandSame("Advancing changed the fit that it started from.", scores(earlier.forecast()), before);
      demandSame("Advancing wrote to the returns.", data.values.data, returns.values.data);
    },
  });
}
