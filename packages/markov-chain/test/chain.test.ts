import { sum, useSimd } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { normalCdf, normalQuantile, studentT } from "@tailfolio/core-stats";
import { aparch, egarch, garch, gjr } from "@tailfolio/volatility";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { processOf } from "../src/chain/chain.js";
import { matchedChain } from "../src/chain/matched-grid.js";
import { nearestChain } from "../src/chain/nearest-grid.js";
import { propagate } from "../src/chain/propagate.js";
import { horizonDistribution } from "../src/index.js";
import { LEVEL, PROCESSES, simulated, worstError } from "./fixtures.js";

const MODELS = { garch, gjr, egarch };
const dynamicsOf = (name) => MODELS[name]().dynamics(PROCESSES[name].parameters);
const share = (min, max) => fc.integer({ min: 0, max: 1000 }).map((k) => min + ((max - min) * k) / 1000);

const anyDynamics = fc
  .tuple(share(0, 0.999), share(0, 1), share(-1, 1), share(2.5, 20), fc.nat(4))
  .map(([persistence, reaction, lean, nu, kind]) => {
    const [alpha, beta] = [persistence * reaction, persistence * (1 - reaction)];
    const omega = LEVEL * (1 - persistence);
    return [
      () => garch().dynamics({ omega, alpha, beta }),
      () => garch({ distribution: "nct" }).dynamics({ omega, alpha, beta, nu, noncentrality: lean }),
      () =>
        gjr({ distribution: "t" }).dynamics({ omega, alpha: alpha * (1 - lean), gamma: 2 * alpha * lean, beta, nu }),
      () => aparch().dynamics({ omega: 0.01 * (1 - persistence), alpha, gamma: 0.9 * lean, beta, delta: 1 }),
      () =>
        egarch().dynamics({
          omega: (1 - persistence) * Math.log(LEVEL),
          alpha: reaction / 3,
          gamma: lean / 5,
          beta: persistence,
        }),
    ][kind]();
  });

const anyChain = fc
  .tuple(
    anyDynamics,
    share(-3, 3),
    fc.integer({ min: 2, max: 25 }),
    fc.integer({ min: 5, max: 70 }),
    fc.integer({ min: 2, max: 12 }),
    fc.boolean(),
  )
  .map(([dynamics, stress, horizon, wealthStates, varianceStates, paper]) => ({
    horizon,
    chain: (paper ? nearestChain : matchedChain)(processOf(dynamics, LEVEL * Math.exp(stress)), horizon, {
      wealthStates,
      varianceStates,
    }),
  }));

describe("the chain", () => {
  it("has probabilities that are not negative and sum to 1, from every state and at the horizon", () => {
    fc.assert(
      fc.property(anyChain, ({ chain, horizon }) => {
        const leaving = new Float64Array(chain.varianceStates);
        chain.transitions.probability.forEach((p, k) => (leaving[chain.transitions.from[k]] += p));
        for (const total of leaving) expect(total).toBeCloseTo(1, 12);
        expect(Math.min(...chain.transitions.probability)).toBeGreaterThan(0);
        expect(sum(propagate(chain, horizon))).toBeCloseTo(1, 11);
      }),
      { numRuns: 200 },
    );
  });

  it("is the same with and without SIMD", () => {
    fc.assert(
      fc.property(anyChain, ({ chain, horizon }) => {
        const fast = propagate(chain, horizon);
        useSimd(false);
        const plain = propagate(chain, horizon);
        useSimd(true);
        fast.forEach((p, k) => expect(p).toBeCloseTo(plain[k], 13));
      }),
    );
  });

  it("keeps transitions in proportion to the states, not to their square", () => {
    const perState = (wealthStates, varianceStates) =>
      matchedChain(processOf(dynamicsOf("gjr"), LEVEL), 20, { wealthStates, varianceStates }).transitions.to.length /
      (wealthStates * varianceStates);
    expect(perState(61, 15)).toBeLessThan(1);
    expect(perState(601, 150)).toBeLessThan(1);
  });
});

describe("horizonDistribution", () => {
  it.each([1, 2, 20, 250])("is the lognormal over %d periods with no ARCH effect", (horizon) => {
    const law = horizonDistribution(garch().dynamics({ mu: 3e-4, omega: LEVEL, alpha: 0, beta: 0 }), { horizon });
    const [m, s] = [3e-4 * horizon, Math.sqrt(LEVEL * horizon)];
    const growth = Math.exp(m + (s * s) / 2);
    expect(Math.abs(law.mean + 1 - growth) / s).toBeLessThan(1e-4);
    expect(Math.abs(law.variance / (growth ** 2 * Math.expm1(s * s)) - 1)).toBeLessThan(1e-3);
    for (const alpha of [0.01, 0.05, 0.5]) {
      const z = normalQuantile(alpha);
      expect(Math.abs(law.quantile(alpha) - Math.expm1(m + s * z)) / s).toBeLessThan(0.015);
      expect(Math.abs(law.tailMean("lower", alpha) + 1 - (growth * normalCdf(z - s)) / alpha) / s).toBeLessThan(0.005);
    }
  });

  describe.each(Object.keys(MODELS))("under %s", (name) => {
    it.each([0.25, 30])("is within 3 per cent of a simulation from %d times the usual variance", (stress) => {
      const law = horizonDistribution(dynamicsOf(name), { horizon: 20, variance: stress * LEVEL });
      expect(worstError(law, simulated(PROCESSES[name], stress * LEVEL, 20))).toBeLessThan(0.03);
    });

    it("comes nearer to a simulation as either grid grows", () => {
      const truth = simulated(PROCESSES[name], LEVEL, 20, { paths: 600_000 });
      const errors = (grid, sizes) =>
        sizes.map(([wealthStates, varianceStates]) =>
          worstError(
            horizonDistribution(dynamicsOf(name), { horizon: 20, variance: LEVEL, grid, wealthStates, varianceStates }),
            truth,
          ),
        );
      const accurate = errors("accurate", [
        [15, 4],
        [31, 8],
        [161, 40],
      ]);
      const paper = errors("paper", [
        [28, 6],
        [401, 161],
      ]);
      for (const list of [accurate, paper]) expect(list).toEqual([...list].sort((a, b) => b - a));
      expect(accurate[2]).toBeLessThan(0.01);
    });
  });

  it("takes t innovations", () => {
    const dynamics = gjr({ distribution: "t" }).dynamics({ ...PROCESSES.gjr.parameters, nu: 5 });
    const truth = simulated(PROCESSES.gjr, LEVEL, 10, { nu: 5 });
    expect(worstError(horizonDistribution(dynamics, { horizon: 10, variance: LEVEL }), truth)).toBeLessThan(0.03);
    const next = horizonDistribution(dynamics, { horizon: 1, variance: LEVEL });
    expect(next.quantile(0.001) / Math.expm1(2e-4 + 0.01 * studentT(5).quantile(0.001))).toBeCloseTo(1, 3);
  });

  it("keeps its digits where the grid reaches a total loss", () => {
    const dynamics = garch({ distribution: "t" }).dynamics({ omega: 0.1, alpha: 0.1, beta: 0.7, nu: 4 });
    const law = horizonDistribution(dynamics, { horizon: 20 });
    expect(law.cdf(law.quantile(0.5))).toBeCloseTo(0.5, 6);
    expect(law.tailMean("lower", 0.05)).toBeGreaterThan(-1);
    expect(law.tailMean("lower", 0.05)).toBeLessThan(law.quantile(0.05));
  });

  it("starts from the long-run variance by default", () => {
    const dynamics = dynamicsOf("garch");
    const given = horizonDistribution(dynamics, { horizon: 5, variance: 2e-6 / 0.02 });
    expect(horizonDistribution(dynamics, { horizon: 5 }).variance / given.variance).toBeCloseTo(1, 8);
  });

  it("refuses, with the reason, what it cannot follow", () => {
    const run =
      (options, dynamics = dynamicsOf("garch")) =>
      () =>
        horizonDistribution(dynamics, { horizon: 20, ...options });
    expect(run({ variance: LEVEL }, garch().dynamics({ omega: 1e-6, alpha: 0.2, beta: 0.85 }))).toThrow(
      /not stationary.*1\.05/,
    );
    expect(run({ wealthStates: 10_000, varianceStates: 1000 })).toThrow(/too large.*10000000 states/);
    expect(run({ wealthStates: 120_000, varianceStates: 2 })).toThrow(/too large.*minutes/);
    const explosive = egarch().dynamics({ omega: -0.5, alpha: 4, gamma: -1, beta: 0.95 });
    expect(run({ variance: 0.01 }, explosive)).toThrow(/variance grows too large/);
    expect(run({ variance: 1e4 })).toThrow(/in decimals/);
    for (const bad of [
      { horizon: 0 },
      { horizon: 2.5 },
      { variance: 0 },
      { variance: NaN },
      { wealthStates: 3 },
      { grid: "fine" },
    ])
      expect(run(bad)).toThrow(InputError);
  });
});
