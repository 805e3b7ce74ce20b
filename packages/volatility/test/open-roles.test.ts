import { context, createRegistry, definePlugin } from "@tailfolio/core-plugin";
import { fitEstimator, forecastAt } from "@tailfolio/core-plugin/engine";
import { assertConforms, sampleReturns, seriesModelChecks } from "@tailfolio/core-plugin/testing";
import { mean, seededRandom } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import contaminated from "../../../tools/create-plugin/template/innovation-law.js";
import ngarch from "../../../tools/create-plugin/template/variance-process.js";
import { runChecks } from "../../core-plugin/src/testing/check.js";
import { innovationLawChecks } from "../../core-plugin/src/testing/innovation-law-checks.js";
import { varianceProcessChecks } from "../../core-plugin/src/testing/variance-process-checks.js";
import volatility, { composed, egarch, egarchProcess, gjr, gjrProcess, skewTLaw } from "../src/index.js";
import { PROCESSES, expectGradient, expectRelative, simulatedSeries } from "./fixtures.js";

const outside = definePlugin({
  name: "outside",
  apiVersion: 1,
  varianceProcesses: [ngarch],
  innovationLaws: [contaminated],
});
const registry = createRegistry([volatility, outside]);
const series = simulatedSeries(800);

/** Only what the contract requires. */
function bare(process) {
  const at = (parameters, shocks) => {
    const full = process.at(parameters, shocks);
    const [start, step, variance] = ["start", "step", "variance"].map((key) => full[key].bind(full));
    return { start, step, variance };
  };
  return { ...process, kernel: undefined, at };
}
const bareLaw = (law) => ({ ...law, at: (shape) => ({ logDensity: law.at(shape).logDensity }) });

describe("a process and a law with nothing optional", () => {
  it.each([
    ["gjr", gjr, gjrProcess],
    ["egarch", egarch, egarchProcess],
  ])("give the fit, errors and forecasts of the built-in %s", (_, model, process) => {
    const [plain, full] = [
      composed({ process: bare(process()), distribution: bareLaw(skewTLaw()), ar: 1 }),
      model({ distribution: "skew-t", ar: 1 }),
    ].map((each) => each.fit(series));
    expect(plain.converged).toBe(true);
    expect(plain.logLikelihood).toBeCloseTo(full.logLikelihood, 5);
    expect(plain.persistence).toBeCloseTo(full.persistence, 3);
    expectRelative(plain.standardErrors().robust.beta, full.standardErrors().robust.beta, 0.01);
    expectRelative(plain.forecast().tailMean("lower", 0.01), full.forecast().tailMean("lower", 0.01), 1e-3);
    expectRelative(plain.forecastPath(20).variances[19], full.forecastPath(20).variances[19], 0.01);
  });
});

describe("a plugin's process and law", () => {
  const model = registry.create("seriesModels", "composed:process=ngarch,distribution=contaminated");
  const truth = { omega: 3e-6, alpha: 0.07, theta: 0.7, beta: 0.87, share: 0.1, ratio: 2.2 };

  it("pass the kit", () => assertConforms(outside));
  it.each(seriesModelChecks(composed({ process: ngarch() }), series.subarray(0, 150)))("$name", ({ run }) => run());

  it("recover simulated parameters, and know their own persistence", () => {
    const fit = model.fit(model.simulate(truth, 2000, seededRandom(1)));
    const { robust } = fit.standardErrors();
    for (const [name, value] of Object.entries(truth))
      expect(Math.abs(fit.parameters[name] - value), name).toBeLessThan(3.5 * robust[name]);
    const { persistence, longRunVariance } = model.dynamics(truth);
    expectRelative(persistence, 0.07 * 1.49 + 0.87, 1e-8);
    expectRelative(longRunVariance, 3e-6 / (1 - persistence), 1e-6);
  });

  it.each(PROCESSES)("serve %s with the right gradient", (_, process, parameters) => {
    const likelihood = process({ distribution: contaminated() }).likelihood(series.subarray(0, 200));
    expectGradient(likelihood, likelihood.pointOf({ mu: 1e-3, ...parameters, share: 0.1, ratio: 2 }));
  });

  it.each(["ccc:", "dcc:", "dcc:estimation=one-step,", "collapse:"])("serve %s at a horizon", (start) => {
    const window = sampleReturns(300, 2);
    const variances = ["composed,model.process=ngarch", "gjr"].map((name) => {
      const estimator = registry.create("estimators", `${start}model=${name}`);
      const fit = fitEstimator(estimator, window, context());
      const forecast = forecastAt({ estimator, fit, window, horizon: 5, usualPaths: 3000, context: context() });
      return forecast.portfolio(Float64Array.of(0.5, 0.5)).variance;
    });
    expectRelative(variances[0], mean(variances), 0.15);
  });

  it("is refused if a parameter's unit is not declared", () => {
    const unitless = { ...ngarch(), parameters: ngarch().parameters.map((parameter) => ({ ...parameter, power: 0 })) };
    expect(() => composed({ process: unitless }).fit(series)).toThrow(/another unit.*power/);
  });
});

describe("the kit", () => {
  const failures = async (checks) => (await runChecks(checks)).map(({ check }) => check).join();
  const changed = (process, change) => ({
    ...process,
    at(parameters, shocks) {
      const recursion = process.at(parameters, shocks);
      const methods = ["start", "step", "variance", "filter", "backward"].filter((key) => recursion[key]);
      const bound = Object.fromEntries(methods.map((key) => [key, recursion[key].bind(recursion)]));
      return { ...bound, ...change(bound) };
    },
  });
  const changedLaw = (change) => ({
    ...skewTLaw(),
    at: (shape) => ({ ...skewTLaw().at(shape), ...change(skewTLaw().at(shape), shape) }),
  });

  it.each(volatility.varianceProcesses)("passes the process $name", async (process) =>
    expect(await runChecks(varianceProcessChecks(process()))).toEqual([]),
  );
  it.each(volatility.innovationLaws)("passes the law $name", async (law) =>
    expect(await runChecks(innovationLawChecks(law()))).toEqual([]),
  );

  it.each([
    ["units", { ...ngarch(), parameters: ngarch().parameters.map((each) => ({ ...each, power: 0 })) }],
    ["bounds", { ...ngarch(), start: () => ({ omega: 0.1, alpha: 0.5, beta: 0.9 }) }],
    ["size", changed(ngarch(), () => ({ variance: (state) => 1e4 * state[0] }))],
    [
      "remembers",
      changed(ngarch(), ({ step }, last = 0) => ({
        step: (state, residual) => (step(state, last), (last = residual)),
      })),
    ],
    ["shortcuts", changed(gjrProcess(), ({ filter }) => ({ filter: (path, state) => filter(path, state) / 2 }))],
    [
      "gradient",
      changed(gjrProcess(), ({ backward }) => ({ backward: (...given) => (backward(...given), (given[3][2] *= 2)) })),
    ],
  ])("fails a process for its %s", async (fault, process) =>
    expect(await failures(varianceProcessChecks(process))).toContain(fault),
  );

  it.each([
    ["variance 1", changedLaw(({ logDensity }) => ({ logDensity: (z) => logDensity(z / 1.1) - Math.log(1.1) }))],
    ["mass 1", changedLaw(({ logDensity }) => ({ logDensity: (z) => logDensity(z) + 0.1 }))],
    ["cdf", changedLaw((_, { nu, lambda }) => ({ distribution: skewTLaw().at({ nu, lambda: -lambda }).distribution }))],
    ["draws", changedLaw(() => ({ sample: (random) => random.normal() }))],
    ["slopes", changedLaw((_, { nu }) => ({ logLikelihood: skewTLaw().at({ nu, lambda: 0 }).logLikelihood }))],
  ])("fails a law for its %s", async (fault, law) => expect(await failures(innovationLawChecks(law))).toContain(fault));
});
