import { type Vector, column, filled, matrix } from "@tailfolio/core-linalg";
import { seededRandom } from "@tailfolio/core-stats";
import type { SeriesFit, SeriesModel } from "../contract/series-model.js";
import { isTailfolioError } from "../errors.js";
import type { Returns } from "../returns.js";
import { type Check, demand, demandClose, demandSame, listChecks } from "./check.js";
import { demandDistribution, fingerprint, spreadOf } from "./distribution-checks.js";
import { sampleReturns } from "./sample-returns.js";
import { demandAlike } from "./view-checks.js";

const HELD_BACK = 6;

/** The contract's rules for a series model. */
export function seriesModelChecks(model: SeriesModel, series: Vector = column(sampleReturns(600).values, 0)): Check[] {
  // A positive column that follows the size of the returns can stand for a realised measure.
  const sideOf = (values: Vector, unit = 1): Returns["side"] => {
    const data = values.map((value) => 0.5 * (value * value + (0.01 * unit) ** 2));
    const table: Returns = {
      assets: ["x"],
      dates: Array.from(values, (_, t) => String(t + 1)),
      values: matrix(values.length, 1, data),
      kind: "simple",
      periodsPerYear: 252,
    };
    return model.sideData && Object.fromEntries(model.sideData.map((name) => [name, table]));
  };
  const fit = (values: Vector = series.slice(), unit = 1): SeriesFit =>
    model.fit(values, { side: sideOf(values, unit) });
  const advance = (from: SeriesFit, values: Vector): SeriesFit => from.advance(values, sideOf(values));
  const state = (fitted: SeriesFit): number[] => [
    fitted.logLikelihood,
    ...fitted.variances,
    ...fingerprint(fitted.forecast()),
  ];
  return listChecks({
    "gives a valid fit"() {
      const { parameters, logLikelihood, means, variances } = fit();
      demand(
        [logLikelihood, ...Object.values(parameters)].every(Number.isFinite),
        "The likelihood and the parameters must be finite.",
      );
      demand(means.length === series.length && means.every(Number.isFinite), "It needs a finite mean for each period.");
      demand(
        variances.length === series.length && variances.every((value) => value > 0),
        "It needs a positive variance for each period.",
      );
      demandDistribution(fit().forecast());
    },
    "is deterministic, and leaves its input alone"() {
      const values = series.slice();
      const fitted = fit(values);
      const first = state(fitted);
      demandSame("It wrote to the series.", values, series);
      fit(series.slice(HELD_BACK));
      demandSame("The same series gave another fit.", state(fit()), first);
      demandSame("A later fit changed an earlier one.", state(fitted), first);
      const path = fitted.simulate(20, seededRandom(1));
      demand(path.length === 20 && path.every(Number.isFinite), "A simulation needs one finite value for each period.");
      demandSame("The same seed gave another simulation.", fitted.simulate(20, seededRandom(1)), path);
    },
    "has views that agree"() {
      const fitted = fit();
      const last = series.length - 1;
      const path = fitted.forecastPath(3);
      for (const [what, law, mean, variance] of [
        ["`forecastPath`", fitted.forecast(), path.means[0], path.variances[0]],
        ["the last period", fitted.distributionAt(last), fitted.means[last], fitted.variances[last]],
      ] as const) {
        demandClose(`The mean of ${what}`, mean, law.mean, 1e-6, spreadOf(law));
        demandClose(`The variance of ${what}`, variance, law.variance, 1e-6);
      }
    },
    "answers in the caller's units"() {
      const inPercent = fit(
        series.map((value) => 100 * value),
        100,
      ).forecast();
      demandClose("The variance forecast from per cent", inPercent.variance / 1e4, fit().forecast().variance, 1e-3);
    },
    "advances with its parameters kept"() {
      const start = series.length - HELD_BACK;
      const earlier = fit(series.slice(0, start));
      const before = state(earlier);
      const atOnce = advance(earlier, series.slice(start));
      demandSame(
        "Advancing changed the parameters.",
        Object.values(atOnce.parameters),
        Object.values(earlier.parameters),
      );
      demandAlike(
        "advancing in two steps",
        advance(advance(earlier, series.slice(start, start + 1)), series.slice(start + 1)).forecast(),
        atOnce.forecast(),
        1e-6,
      );
      demandSame("Advancing changed the fit that it started from.", state(earlier), before);
    },
    "is restored from its state"() {
      const start = series.length - HELD_BACK;
      const original = advance(fit(series.slice(0, start)), series.slice(start));
      if (!original.state || !model.restore) return;
      const restored = model.restore(JSON.parse(JSON.stringify(original.state())), series.slice(), {
        side: sideOf(series),
      });
      demandSame("The restored fit differs from the one that was saved.", state(restored), state(original));
    },
    "walks as it advances"() {
      const fitted = fit();
      const walker = model.sideData ? undefined : fitted.walker?.(2);
      if (!walker) return;
      for (let round = 0; round < 2; round++, walker.restart()) {
        demandClose("The walker's first variance", walker.variance, fitted.forecast().variance, 1e-6);
        walker.observe(series[0], seededRandom(1));
        const next = fitted.advance(series.slice(0, 1)).forecast();
        demandClose("The walker's mean", walker.mean, next.mean, 1e-6, spreadOf(next));
        demandClose("The walker's variance", walker.variance, next.variance, 1e-6);
      }
    },
    "refuses a short, constant or broken series"() {
      const bad = {
        short: series.slice(0, model.minObservations - 1),
        constant: filled(series.length, 0.01),
        broken: series.map((value, t) => (t === 9 ? NaN : value)),
      };
      for (const [what, values] of Object.entries(bad))
        demand(
          refuses(() => fit(values)),
          `It must refuse a ${what} series with an InputError.`,
        );
    },
  });
}

function refuses(action: () => unknown): boolean {
  try {
    action();
    return false;
  } catch (error) {
    return isTailfolioError(error) && error.kind === "input";
  }
}
