import { filled, sum } from "@tailfolio/core-linalg";
import { InputError, type SeriesFit, type Vector, defineSeriesModel } from "@tailfolio/core-plugin";
import { centralMoments, mean, normal, normalDensity } from "@tailfolio/core-stats";

const LEAST = 10;

function fitOf(series: Vector, mu: number, sigma: number): SeriesFit {
  const law = normal(mu, sigma);
  const over = (periods: number): { means: Vector; variances: Vector } => ({
    means: filled(periods, mu),
    variances: filled(periods, sigma ** 2),
  });
  return {
    parameters: { mu, sigma },
    observations: series.length,
    converged: true,
    logLikelihood: sum(series.map((value) => Math.log(normalDensity((value - mu) / sigma) / sigma))),
    ...over(series.length),
    distributionAt: () => law,
    forecast: () => law,
    forecastPath: over,
    advance: (values) => fitOf(Float64Array.from([...series, ...values]), mu, sigma),
    simulate: (periods, random) => filled(periods, mu).map((centre) => centre + sigma * random.normal()),
  };
}

export default defineSeriesModel({
  name: "white-noise",
  description: "Independent normal returns with a constant variance",
  create: () => ({
    minObservations: LEAST,
    fit(series, { name = "The series" } = {}): SeriesFit {
      if (series.length < LEAST || !series.every(Number.isFinite) || series.every((value) => value === series[0]))
        throw new InputError(`${name} needs at least ${LEAST} finite returns that vary.`);
      return fitOf(series, mean(series), Math.sqrt(centralMoments(series).second));
    },
  }),
});
