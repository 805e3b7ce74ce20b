import {
  cholesky,
  choleskySolve,
  column,
  dot,
  filled,
  fromRows,
  gram,
  matrix,
  multiplyVector,
  row,
  sum,
  unitVector,
} from "@tailfolio/core-linalg";
import {
  type Estimator,
  type Returns,
  type SeriesModel,
  context,
  fitEstimator,
  selectAssets,
  sliceReturns,
} from "@tailfolio/core-plugin";
import { estimatorChecks } from "@tailfolio/core-plugin/testing";
import { seededRandom } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { mapEigenvalues } from "../../core-linalg/src/decompositions.js";
import { ccc, dcc, dccTse, dvec, egarch, garch, gjr } from "../src/index.js";
import { pairwiseDensity } from "../src/multivariate/correlation/density.js";
import { allEntries } from "../src/multivariate/correlation/entries.js";
import { CorrelationLikelihood } from "../src/multivariate/correlation/likelihood.js";
import { inverseRootTimes } from "../src/multivariate/inverse-root.js";
import { type Margins, marginsOf } from "../src/multivariate/margins.js";
import { JointLikelihood } from "../src/multivariate/one-step.js";
import { diagonalVecProcess } from "../src/multivariate/processes/diagonal-vec.js";
import { engleProcess } from "../src/multivariate/processes/engle.js";
import { constantCorrelationTest } from "../src/multivariate/report.js";
import { tseProcess } from "../src/multivariate/processes/tse.js";
import {
  expectGradient,
  expectRelative,
  returnsOf,
  simulatedCorrelations,
  simulatedDcc,
  simulatedPanel,
  square,
  target,
} from "./fixtures.js";

const fit = (estimator: Estimator, returns: Returns, notes: string[] = []) =>
  fitEstimator(estimator, returns, context({ note: (note: string) => notes.push(note) }));
const returns = simulatedDcc(600, 3, 8);
const weights = Float64Array.of(0.5, 0.3, 0.2);

function expectRecovery(estimator: Estimator, data: Returns, truth: Record<string, number>) {
  const { converged, parameters, standardErrors } = fit(estimator, data).summary!();
  expect(converged).toBe(true);
  for (const [name, value] of Object.entries(truth)) {
    expect(Math.abs(parameters[name] - value), name).toBeLessThan(3.5 * standardErrors![name]);
    expect(standardErrors![name], name).toBeLessThan(0.5 * value);
  }
  return parameters;
}

describe.each([
  ["ccc, kernel", ccc({ innovations: "kernel", model: "gjr" })],
  ["ccc, empirical", ccc({ innovations: "empirical" })],
  ["dcc, t, asymmetric", dcc({ innovations: "t", asymmetric: true })],
  ["dcc, kernel, composite", dcc({ innovations: "kernel", likelihood: "composite" })],
  ["dcc-tse, empirical", dccTse({ innovations: "empirical" })],
  ["dvec over gjr", dvec({ model: "gjr" })],
])("%s", (_, estimator) => it.each(estimatorChecks(estimator, returns))("$name", ({ run }) => run()));

describe("gradients", () => {
  const marginsBy = (model: SeriesModel) => {
    const series = returns.assets.map((_, i) => column(returns.values, i));
    return marginsOf(
      returns.assets,
      series,
      series.map((values) => model.fit(values)),
    );
  };

  it.each([
    ["asymmetric dcc", egarch({ ar: 1 }), (margins: Margins) => engleProcess(margins, true)],
    ["dcc-tse", gjr(), (margins: Margins) => tseProcess(margins, 4, true)],
    ["dvec", garch({ ar: 1 }), (margins: Margins) => diagonalVecProcess(margins, true, true)],
    ["unrestricted dvec", garch(), (margins: Margins) => diagonalVecProcess(margins, false, true)],
  ])("of %s in one step match differences", (_, model, processOf) => {
    const margins = marginsBy(model);
    const process = processOf(margins);
    const likelihood = new JointLikelihood(margins, process);
    const point = likelihood.join(process.starts[0]).map((value) => 0.98 * value + 0.002);
    expectGradient(likelihood, point);
    expect(sum(likelihood.terms(point))).toBeCloseTo(likelihood.evaluate(point, point.slice()), 8);
  });

  it("of the composite likelihood match differences", () => {
    const margins = marginsBy(garch());
    const [entries, { standardised }] = [allEntries(3), margins];
    const likelihood = new CorrelationLikelihood(engleProcess(margins, true), entries, pairwiseDensity(entries), {
      standardised,
      shocks: standardised,
    });
    expectGradient(likelihood, Float64Array.of(0.03, 0.9, 0.02));
  });
});

describe("estimates from simulated returns", () => {
  it.each([{}, { likelihood: "composite" }, { estimation: "one-step" }] as const)("recover dcc with %o", (options) => {
    const truth = { a: 0.04, b: 0.93, "A2.alpha": 0.08, "A2.beta": 0.9 };
    expectRelative(expectRecovery(dcc({ ...options, innovations: "t" }), simulatedDcc(4000, 4, 8), truth).nu, 8, 0.15);
  });

  it("recover an asymmetry", () => {
    // The intercept is what is left of the target once the means of u u' and n n' are allowed for.
    const update = (q: number[][], u: number[]) =>
      square(
        4,
        (i, j) =>
          0.04 * (i === j ? 1 : 0.4) +
          0.02 * u[i] * u[j] +
          0.08 * Math.min(u[i], 0) * Math.min(u[j], 0) +
          0.9 * q[i][j],
      );
    expectRecovery(dcc({ asymmetric: true }), simulatedCorrelations(5000, 4, update), { a: 0.02, b: 0.9, g: 0.08 });
  });

  it("recover dcc-tse", () => {
    const recent: number[][] = [];
    const update = (q: number[][], u: number[]) => {
      if (recent.push(u) > 5) recent.shift();
      const product = (i: number, j: number) => sum(recent.map((shocks) => shocks[i] * shocks[j]));
      return square(
        3,
        (i, j) =>
          0.05 * target(i, j) + (0.05 * product(i, j)) / Math.sqrt(product(i, i) * product(j, j)) + 0.9 * q[i][j],
      );
    };
    const data = simulatedCorrelations(4000, 3, update);
    expectRecovery(dccTse({ lags: 5 }), data, { theta1: 0.05, theta2: 0.9 });
    expectRecovery(dccTse({ lags: 5, estimation: "one-step" }), data, { theta1: 0.05, theta2: 0.9, "A1/A3.rho": 0.4 });
  });

  it.each([{}, { estimation: "one-step" }, { definite: false }] as const)("recover dvec with %o", (options) => {
    let h = square(2, (i, j) => 1e-4 * target(i, j));
    const next = (e: number[]) =>
      (h = square(2, (i, j) =>
        i === j ? 3e-6 + 0.09 * e[i] ** 2 + 0.88 * h[i][i] : 2e-6 + 0.06 * e[i] * e[j] + 0.86 * h[i][j],
      ));
    const truth = { "A1/A2.omega": 2e-6, "A1/A2.alpha": 0.06, "A1/A2.beta": 0.86, "A1.alpha": 0.09 };
    expectRecovery(dvec(options), simulatedPanel(8000, h, next), truth);
  });
});

describe("forecasts", () => {
  it("give each asset the variance of its own model", () => {
    const own = gjr().fit(column(returns.values, 1)).forecast().variance;
    for (const estimator of [ccc, dcc, dccTse, dvec])
      expectRelative(
        fit(estimator({ model: "gjr" }), returns)
          .forecast()
          .portfolio(unitVector(3, 1)).variance,
        own,
        1e-10,
      );
  });

  it("of dvec follow its formula as the fit advances", () => {
    const before = fit(dvec({ estimation: "one-step" }), sliceReturns(returns, 0, 599));
    const [earlier, later] = [before, before.advance!(sliceReturns(returns, 599))].map((state) =>
      state.forecast().moments!(),
    );
    const [x, y] = row(returns.values, 599).map((value, i) => value - earlier.mean[i]);
    const { parameters } = before.summary!();
    const wanted =
      parameters["A1/A2.omega"] +
      parameters["A1/A2.alpha"] * x * y +
      parameters["A1/A2.beta"] * earlier.covariance.data[1];
    expectRelative(later.covariance.data[1], wanted, 1e-7);
  });

  it("are more likely in one step than in two, and than with constant correlations", () => {
    const [constant, twoStep, oneStep] = [ccc(), dcc(), dcc({ estimation: "one-step" })].map(
      (estimator) => fit(estimator, returns).summary!().logLikelihood!,
    );
    expect(twoStep).toBeGreaterThan(constant);
    expect(oneStep).toBeGreaterThan(twoStep);
  });

  it("of one asset have the likelihood of its series model", () => {
    const alone = selectAssets(returns, [0]);
    expect(fit(dcc(), alone).summary!().logLikelihood).toBeCloseTo(garch().fit(alone.values.data).logLikelihood, 7);
  });

  it("replay each period's own return among its in-sample outcomes", () => {
    for (const estimator of [ccc, dcc]) {
      const [law] = fit(estimator({ innovations: "empirical" }), returns).inSample!(weights, 50);
      const realised = multiplyVector(returns.values, weights)[550];
      expect(law.cdf(realised + 1e-9) - law.cdf(realised - 1e-9)).toBeCloseTo(1 / 600, 10);
    }
  });

  it("widen the variance by the square of the kernel's bandwidth", () => {
    const [normal, kernel, empirical] = (["normal", "kernel", "empirical"] as const).map(
      (innovations) => fit(dcc({ innovations }), returns).forecast().portfolio(weights).variance,
    );
    expectRelative(kernel, (empirical * 599) / 600 + 600 ** (-1 / 3) * normal, 1e-9);
  });

  it("are the same from a warm start, and in per cent", () => {
    const variance = (data: Returns, previous?: ReturnType<typeof fit>) =>
      fitEstimator(dcc(), data, context({ previous })).forecast().portfolio(weights).variance;
    expectRelative(variance(returns, fit(dcc(), sliceReturns(returns, 0, 550))), variance(returns), 1e-4);
    expectRelative(
      variance(
        returnsOf(
          matrix(
            600,
            3,
            returns.values.data.map((value) => 100 * value),
          ),
        ),
      ),
      1e4 * variance(returns),
      1e-6,
    );
  });

  it("take any series model, but in one step only those of the family", () => {
    const model: SeriesModel = {
      minObservations: 30,
      fit(series) {
        const inner = garch().fit(series);
        const { parameters, observations, converged, logLikelihood, means, variances } = inner;
        const methods = (["distributionAt", "forecast", "forecastPath", "advance", "simulate"] as const).map((name) => [
          name,
          inner[name].bind(inner),
        ]);
        return { parameters, observations, converged, logLikelihood, means, variances, ...Object.fromEntries(methods) };
      },
    };
    expect(fit(dcc({ model }), returns).forecast().moments!()).toEqual(fit(dcc(), returns).forecast().moments!());
    expect(() => fit(dcc({ model, estimation: "one-step" }), returns)).toThrow(/two-step/);
  });
});

describe("hard panels", () => {
  it.each(["normal", "t", "kernel", "empirical"] as const)(
    "survive a duplicated asset under %s innovations",
    (innovations) => {
      const twins = { ...selectAssets(returns, [0, 1, 2, 0]), assets: ["A", "B", "C", "Twin"] };
      const notes: string[] = [];
      const forecast = fit(dcc({ innovations }), twins, notes).forecast();
      expect(notes.join()).toMatch(/composite/);
      const [first, twin] = [0, 3].map((i) => forecast.portfolio(unitVector(4, i)).quantile(0.05));
      expectRelative(twin, first, 1e-6);
      expect(forecast.portfolio(Float64Array.of(1, 0, 0, -1)).variance).toBeLessThan(1e-15);
      expect(() => fit(dvec({ innovations }), twins)).toThrow(/combinations/);
    },
  );

  it("fit more assets than periods", () => {
    const wide = simulatedDcc(50, 60);
    for (const estimator of [ccc({ innovations: "kernel" }), dcc({ innovations: "t" })])
      expectRelative(
        fit(estimator, wide)
          .forecast()
          .portfolio(filled(60, 1 / 60)).variance,
        4e-5,
        2,
      );
  });

  it("are refused at once where the model is too large, naming one that works", () => {
    expect(() => dvec().check!(1000, 50)).toThrow(/3825 parameters.*Use dcc/);
    expect(() => dvec().check!(100, 8)).toThrow(/at least 324 returns/);
    expect(() => dcc({ estimation: "one-step" }).check!(1000, 100)).toThrow(/two-step/);
    expect(() => dccTse({ lags: 2 }).check!(1000, 3)).toThrow(/at least 3 lags/);
    expect(() => dcc({ innovations: "kernel" }).check!(50, 60)).toThrow(/at least 120.*ccc/);
    expect(() => ccc().check!(10, 3)).toThrow(/at least 30/);
    expect(() => dcc({ bandwidth: 0.3 })).toThrow(/innovations=kernel/);
  });
});

describe("the inverse root", () => {
  it.each([1, 2, 7, 60])("matches the eigendecomposition for %i assets", (size) => {
    const random = seededRandom(size);
    const a = gram(
      fromRows(
        Array.from({ length: size + 3 }, () =>
          Array.from({ length: size }, (_, j) => random.normal() * 1e-2 * (1 + j)),
        ),
      ),
    );
    const x = Float64Array.from({ length: size }, () => random.normal());
    const wanted = multiplyVector(
      mapEigenvalues(a, (value) => value ** -0.5),
      x,
    );
    inverseRootTimes(a, x).forEach((value, i) =>
      expect(Math.abs(value - wanted[i])).toBeLessThan(1e-6 * Math.hypot(...wanted)),
    );
  });
});

describe("the report on dependence", () => {
  it("gives the correlations that the in-sample forecasts use, and a density of mass 1", () => {
    const fitted = fit(dcc({ innovations: "kernel" }), returns);
    const { correlations, density, dates } = fitted.dependence(weights);
    const normal = fit(dcc(), returns);
    const [first, second, both] = [
      [1, 0, 0],
      [0, 1, 0],
      [1, 1, 0],
    ].map((mix) => normal.inSample(Float64Array.from(mix), 1)[0].variance);
    expect([correlations[1].name, dates.length]).toEqual(["A1/A2", 600]);
    expect(correlations[1].values[599]).toBeCloseTo((both - first - second) / (2 * Math.sqrt(first * second)), 10);
    expect(sum(density.values) * 0.25).toBeCloseTo(1, 2);
  });

  it("rejects constant correlations one time in twenty under fat tails, and finds moving ones", () => {
    const random = seededRandom(1);
    const rejected = Array.from({ length: 200 }, () => {
      const rows = Array.from({ length: 200 }, () => {
        const [radius, common] = [1 / Math.sqrt(random.gamma(3)), random.normal()];
        return Array.from({ length: 8 }, () => radius * (common + random.normal()));
      });
      return constantCorrelationTest(fromRows(rows)).pValue < 0.05;
    });
    expect(rejected.filter(Boolean).length).toBeLessThan(20);
    expect(fit(ccc(), simulatedDcc(3000, 4)).dependence(filled(4, 0.25)).constantCorrelation.pValue).toBeLessThan(0.01);
  });
});

it("a shrunk target gives DCC a least-variance portfolio with less true risk, where the assets are many", () => {
  const [size, random] = [60, seededRandom(4)];
  const rows = Array.from({ length: 80 }, (_, __, common = random.normal()) =>
    Array.from({ length: size }, () => 0.01 * (0.6 * common + 0.8 * random.normal())),
  );
  const model = garch({ fixed: { mu: 0, alpha: 0, beta: 0 } });
  const [plain, shrunk] = ["sample", "nonlinear-shrinkage"].map((level) => {
    const { covariance } = fit(dcc({ model, target: level }), returnsOf(fromRows(rows)))
      .forecast()
      .moments();
    const best = choleskySolve(cholesky(covariance), filled(size, 1));
    return 0.36 + (0.64 * dot(best, best)) / sum(best) ** 2;
  });
  expect(shrunk).toBeLessThan(0.6 * plain);
});
