// "Any estimator with any objective" means a good answer: none may be 1% worse than a search of the same forecast.
import { type Forecast, context, createRegistry } from "@tailfolio/core-plugin";
import { allocate, constraintsOf, fitEstimator } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { varianceContributions } from "@tailfolio/optimizers";
import { describe, expect, it } from "vitest";
import { plugins } from "../src/index.js";

const registry = createRegistry(plugins);
const namesOf = (role) => registry.definitions(role).map(({ name }) => name);
const returns = sampleReturns(260, 15, 7);
const decision = context({ window: () => returns, riskFree: -5e-4 });
const forecastOf = (name: string) => fitEstimator(registry.create("estimators", name), returns, context()).forecast();
const choose = (forecast: Forecast, objective: string, more = {}) =>
  allocate({ forecast, objective: registry.create("objectives", objective), registry, context: decision, ...more });

/** Every pair takes many minutes, so by default there is one estimator for each set of views. */
const EVERY_PAIR = process.env.TAILFOLIO_EVERY_PAIR !== undefined;
// dvec refuses more than 10 assets.
const estimators = EVERY_PAIR
  ? namesOf("estimators").filter((name) => name !== "dvec")
  : ["sample", "ledoit-wolf", "auto", "nct-aparch"];
/** Their losses are gaps from a target, which are zero at best, so a share of them means nothing. */
const RULES = [
  "equal-weight",
  "risk-parity",
  "moment-parity",
  "hrp",
  "herc",
  "nco",
  "inverse-volatility",
  "min-tracking-error",
];
const objectives = [
  ...namesOf("objectives").filter(
    (name) => !RULES.includes(name) && (EVERY_PAIR || !/^(min|max)-(risk|ratio|cdar|lpm)$|sortino/.test(name)),
  ),
  // With their default measure these two are min-es and max-starr.
  "min-risk:measure=mad",
  "max-ratio:measure=gini",
];

describe.each(estimators)("at 15 assets, under %s", (estimator) => {
  it.each(objectives)("%s is within a hundredth of a search", async (objective) => {
    const forecast = forecastOf(estimator);
    const { weights } = await choose(forecast, objective);
    // An estimator that settles its tails at the answer is judged there.
    const near = forecast.around?.(weights);
    const judged = near?.standardised ? near : forecast;
    const solver = registry.create("solvers", { name: "simplex-search", evaluations: 2500 });
    const searched = await choose(judged, objective, { solver });
    const { loss } = registry.create("objectives", objective).pose(judged, constraintsOf({}, returns.assets), decision);
    expect(loss(weights)).toBeLessThanOrEqual(loss(searched.weights) + 0.01 * Math.abs(loss(searched.weights)));
  });
});

describe("under a model that is fitted to each portfolio", () => {
  const forecast = forecastOf("nct-aparch");

  it("allowing short positions never raises the least shortfall", async () => {
    const [long, free] = await Promise.all(
      [{}, { minWeight: -0.2, maxGross: 1.6 }].map((limits) => choose(forecast, "min-es", { limits })),
    );
    expect(free.measure!.value).toBeLessThanOrEqual(long.measure!.value);
  });

  it("risk parity evens out the forecast's own contributions", async () => {
    const shares = varianceContributions(forecast, (await choose(forecast, "risk-parity")).weights)!;
    for (const share of shares) expect(15 * share).toBeCloseTo(1, 1);
  });
});
