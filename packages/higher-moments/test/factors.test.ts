import {
  column,
  dot,
  fromColumns,
  fromRows,
  matrix,
  multiply,
  multiplyVector,
  quadraticForm,
  transpose,
} from "@tailfolio/core-linalg";
import { context, fitEstimator, momentsOf, scenarioForecast, sliceReturns } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { centralMoments, covariance, demean, empirical, integrate, seededRandom } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { factorForecast } from "../src/factors/factor-forecast.js";
import { IndependentSum } from "../src/factors/independent-sum.js";
import { vectorAutoregression } from "../src/factors/vector-autoregression.js";
import { comomentMatrices, goGarch, goGjrsk, gramCharlier, independentComponents } from "../src/index.js";

const mixing = fromRows([
  [1, 0.5, -0.2],
  [0.3, 0.8, 0.4],
  [0.9, -0.4, 0.3],
]);
const factors = [
  [1.2, -0.5, 4],
  [0.7, 0.3, 3.5],
  [0.9, 0.1, 2.6],
].map(([scale, s, k]) => ({ scale, law: gramCharlier(s, k) }));
const forecastOf = (reading = {}) =>
  factorForecast(["A", "B", "C"], Float64Array.of(0.1, 0, -0.1), mixing, factors, {
    moments: "density",
    cokurtosis: "full",
    ...reading,
  });
const weights = Float64Array.of(0.5, -0.2, 0.7);
const expectClose = (got, wanted, digits) =>
  Array.from(wanted).forEach((value, k) => expect(got[k]).toBeCloseTo(value, digits));

function kronecker(a, b) {
  const columns = a.columns * b.columns;
  return matrix(
    a.rows * b.rows,
    columns,
    new Float64Array(a.data.length * b.data.length).map((_, at) => {
      const [i, j] = [Math.floor(at / columns), at % columns];
      return (
        a.data[Math.floor(i / b.rows) * a.columns + Math.floor(j / b.columns)] *
        b.data[(i % b.rows) * b.columns + (j % b.columns)]
      );
    }),
  );
}

describe("co-moments of factors", () => {
  /** E[y_i y_j ...] for independent factors, as the n by n^(order - 1) matrix of (22) and (23). */
  function factorMatrix(order, momentOf) {
    return matrix(
      3,
      3 ** (order - 1),
      new Float64Array(3 ** order).map((_, at) => {
        const indices = [...at.toString(3).padStart(order, "0")].map(Number);
        return momentOf([0, 1, 2].map((i) => indices.filter((index) => index === i).length));
      }),
    );
  }
  const central = ({ scale, law }, power) =>
    scale ** power * integrate((z) => (z - law.mean) ** power * law.density(z), -14, 14);
  const z = transpose(mixing);
  const mixed = (inner) =>
    multiply(multiply(mixing, inner), inner.columns === 9 ? kronecker(z, z) : kronecker(kronecker(z, z), z)).data;

  it("match the explicit Kronecker form", () => {
    const product = (powers) => powers.reduce((total, power, i) => total * central(factors[i], power), 1);
    const { coskewness, cokurtosis } = comomentMatrices(forecastOf());
    expectClose(coskewness.data, mixed(factorMatrix(3, product)), 8);
    expectClose(cokurtosis.data, mixed(factorMatrix(4, product)), 8);
  });

  it("match the paper's diagonal matrices under its reading", () => {
    const diagonal = (order, key) =>
      factorMatrix(order, (powers) => {
        const factor = factors[powers.indexOf(order)];
        return factor ? factor.scale ** order * factor.law.shape[key] : 0;
      });
    const { coskewness, cokurtosis } = comomentMatrices(forecastOf({ moments: "parameters", cokurtosis: "diagonal" }));
    expectClose(coskewness.data, mixed(diagonal(3, "skewness")), 10);
    expectClose(cokurtosis.data, mixed(diagonal(4, "kurtosis")), 10);
  });

  it("match simulation, as does the portfolio's distribution", () => {
    const random = seededRandom(1);
    // Each factor takes every one of its quantiles once, in its own order, so the sample's mean has next to no error.
    const count = 100_000;
    const columns = factors.map(({ scale, law }) => {
      const shocks = new Float64Array(count).map((_, k) => scale * law.quantile((k + 0.5) / count));
      for (let k = count - 1; k > 0; k--) {
        const other = random.integer(k + 1);
        [shocks[k], shocks[other]] = [shocks[other], shocks[k]];
      }
      return shocks;
    });
    const exposures = multiplyVector(transpose(mixing), weights);
    const draws = multiplyVector(fromColumns(columns), exposures).map((draw) => draw + 0.1 * (weights[0] - weights[2]));
    const [moments, sampled, law, history] = [
      forecastOf().comoments().at(weights),
      centralMoments(draws),
      forecastOf().portfolio(weights),
      empirical(draws),
    ];
    for (const order of ["second", "third", "fourth"])
      expect(Math.abs(moments[order] / sampled[order] - 1), order).toBeLessThan(0.015);
    expect(law.mean).toBeCloseTo(history.mean, 4);
    for (const figure of [
      (d) => d.quantile(0.05),
      (d) => d.tailMean("lower", 0.05),
      (d) => d.tailMean("upper", 0.05),
      (d) => d.lowerPartialMoment(1.5, 0),
    ])
      expect(Math.abs(figure(law) / figure(history) - 1)).toBeLessThan(0.005);
  });

  it("give sample co-moment matrices from the returns, and refuse too many assets", () => {
    const { assets, values } = sampleReturns(50, 3);
    const [a, b, c] = [0, 1, 2].map((j) => column(demean(values), j));
    const { coskewness, cokurtosis } = comomentMatrices(scenarioForecast(assets, values));
    expect(
      coskewness.data[5] /
        (dot(
          a.map((x, t) => x * b[t]),
          c,
        ) /
          50),
    ).toBeCloseTo(1, 10);
    expect(
      cokurtosis.data[27 + 9 * 2 + 1] /
        (dot(
          a.map((x, t) => x * b[t] ** 2),
          c,
        ) /
          50),
    ).toBeCloseTo(1, 10);
    const wide = sampleReturns(50, 41);
    expect(() => comomentMatrices(scenarioForecast(wide.assets, wide.values))).toThrow(/limit is 40 assets/);
  });
});

describe("a sum of independent laws", () => {
  it("of one law is that law", () => {
    const law = gramCharlier(-1.5, 9);
    const total = new IndependentSum(law.mean, [law], Float64Array.of(1));
    for (const x of [-40, -4, -1, 0.3, 2, 40]) {
      expect(total.cdf(x)).toBeCloseTo(law.cdf(x), 12);
      for (const degree of [1, 2, 3, 1.5])
        expect(total.lowerPartialMoment(degree, x) / (1 + Math.abs(x)) ** degree).toBeCloseTo(
          law.lowerPartialMoment(degree, x) / (1 + Math.abs(x)) ** degree,
          8,
        );
    }
  });

  it.each([2, 5, 100])("of %i far from normal laws has their summed cumulants", (count) => {
    const laws = Array.from({ length: count }, (_, i) => gramCharlier(2 * Math.sin(i), 3 + 20 * Math.cos(i) ** 2));
    const total = new IndependentSum(
      0,
      laws,
      new Float64Array(count).map((_, i) => (i % 2 ? -1 : 1) / Math.sqrt(count)),
    );
    const moment = (order) => integrate((x) => x ** order * total.density(x), -25, 25) / total.variance ** (order / 2);
    expectClose([0, 1, 2, 3, 4].map(moment), [1, 0, 1, total.skewness, total.kurtosis], 7);
  });
});

it("FastICA recovers a known mixing, ordered and signed by its rule", () => {
  const random = seededRandom(5);
  const laplace = () => (Math.log(random.uniform()) - Math.log(random.uniform())) / Math.SQRT2;
  const uniform = () => Math.sqrt(12) * (random.uniform() - 0.5);
  const sources = fromColumns([laplace, uniform, laplace].map((draw) => new Float64Array(20_000).map(draw)));
  for (const seed of [1, 2]) {
    const found = independentComponents(demean(multiply(sources, transpose(mixing))), { seed });
    expect(found.converged).toBe(true);
    expectClose(found.mixing.data, mixing.data, 1);
  }
});

it("the VAR recovers simulated coefficients", () => {
  const random = seededRandom(2);
  const rows = [[0, 0]];
  const meanAfter = ([a, b]) => [1 + 0.5 * a - 0.2 * b, -1 + 0.3 * a];
  while (rows.length < 20_000) rows.push(meanAfter(rows.at(-1)).map((mean) => mean + random.normal()));
  const fitted = vectorAutoregression(fromRows(rows));
  for (const previous of [
    [2, 0],
    [3, 0],
    [2, -1],
  ])
    expectClose(fitted(Float64Array.from(previous)), meanAfter(previous), 1);
});

describe("a GO model", () => {
  const returns = sampleReturns(200, 4);
  function fitted(estimator, data = returns) {
    const notes = [];
    const fit = fitEstimator(estimator, data, context({ note: (note) => notes.push(note) }));
    expect(momentsOf(fit.forecast()).covariance.data.every(Number.isFinite)).toBe(true);
    return { fit, notes: notes.join(" ") };
  }

  it("says when FastICA did not converge", () => {
    const { fit, notes } = fitted(goGjrsk({ iterations: 1 }));
    expect([fit.summary().converged, notes]).toEqual([false, expect.stringMatching(/FastICA did not converge/)]);
  });

  it("refuses a window too short for the VAR, and names the way out", () => {
    const wide = sampleReturns(80, 40);
    expect(() => fitted(goGarch(), wide)).toThrow(/VAR of 40 assets needs at least 83.*go-garch:mean=constant/);
    fitted(goGarch({ mean: "constant" }), wide);
  });

  it("gives twins one forecast, and says that there are fewer factors", () => {
    const twins = { ...returns, values: fromColumns([0, 1, 2, 0].map((j) => column(returns.values, j))) };
    const { fit, notes } = fitted(goGjrsk(), twins);
    expect(notes).toMatch(/combinations of the others/);
    const [one, other] = [Float64Array.of(1, 0, 0, 0), Float64Array.of(0, 0, 0, 1)].map((w) =>
      fit.forecast().portfolio(w),
    );
    expect(one.quantile(0.05)).toBeCloseTo(other.quantile(0.05), 10);
  });

  it("with fewer factors keeps the sample variance of the other components", () => {
    const { mixing: loadings, unmixing } = independentComponents(demean(returns.values), { factors: 1 });
    const last = column(loadings, 3);
    expect([unmixing.columns, loadings.columns]).toEqual([1, 4]);
    const { covariance: forecast } = momentsOf(fitted(goGarch({ mean: "constant", factors: 1 })).fit.forecast());
    expect(quadraticForm(forecast, last) / quadraticForm(covariance(returns.values), last)).toBeCloseTo(199 / 200, 9);
  });

  it("gives in sample what it forecast before advancing", () => {
    const { fit } = fitted(goGjrsk(), sliceReturns(returns, 0, 197));
    const w = Float64Array.of(0.1, 0.2, 0.3, 0.4);
    const [first] = fit.advance(sliceReturns(returns, 197)).inSample(w, 3);
    expect(first.quantile(0.05)).toBeCloseTo(fit.forecast().portfolio(w).quantile(0.05), 12);
  });
});
