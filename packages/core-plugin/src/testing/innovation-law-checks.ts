import { fromDensity, integrate, seededRandom } from "@tailfolio/core-stats";
import { type InnovationLaw, type Innovations, distributionOfInnovations } from "../contract/innovation-law.js";
import type { ParameterValues } from "../contract/model-parameter.js";
import { type Check, demand, demandClose, demandSame, listChecks } from "./check.js";
import { demandDistribution } from "./distribution-checks.js";
import { demandParameters } from "./parameter-checks.js";

const POINTS = [-3.1, -1.2, -0.3, 0.4, 1.7, 2.9];
const DRAWS = 8000;

/** The contract's rules for an innovation law. */
export function innovationLawChecks(law: InnovationLaw): Check[] {
  const start = Object.fromEntries(law.parameters.map(({ name }) => [name, law.start[name] ?? 0]));
  // The start is often symmetric, which would hide a wrong skew.
  const moved = Object.fromEntries(
    law.parameters.map(({ name, upper }) => [name, start[name] + Math.min(0.3, 0.3 * (upper - start[name]))]),
  );
  const each = (check: (innovations: Innovations, shape: ParameterValues) => void) => (): void => {
    for (const shape of [start, moved]) check(law.at(shape), shape);
  };
  const tabulated = (innovations: Innovations): ReturnType<typeof fromDensity> =>
    fromDensity((z) => Math.exp(innovations.logDensity(z)));
  return listChecks({
    "starts within its bounds": () => demandParameters(law.parameters, law.start),
    "has a density with mass 1, mean 0 and variance 1": each((innovations) => {
      const { mean, variance, density } = tabulated(innovations);
      demandClose("Its mass", integrate(density, -Infinity, Infinity, 1e-6), 1, 1e-3);
      demandClose("Its mean", mean, 0, 1e-3, 1);
      demandClose("Its variance", variance, 1, 1e-2);
    }),
    "has a cdf and quantiles that agree with its density": each((innovations) => {
      const [given, wanted] = [distributionOfInnovations(innovations), tabulated(innovations)];
      for (const z of POINTS) demandClose(`Its cdf at ${z}`, given.cdf(z), wanted.cdf(z), 2e-4, 1);
      demandDistribution(given);
      if (innovations.absoluteMean)
        demandClose("Its absoluteMean", innovations.absoluteMean(), 2 * wanted.lowerPartialMoment(1, 0), 1e-4);
    }),
    "draws from its density, by the stream that it is given": each((innovations) => {
      if (!innovations.sample) return;
      const draw = (count: number, random = seededRandom(1)): Float64Array =>
        new Float64Array(count).map(() => innovations.sample?.(random) ?? NaN);
      const [draws, wanted] = [draw(DRAWS), tabulated(innovations)];
      demandSame("The same seed gave other draws.", draw(10), draws.subarray(0, 10));
      for (const z of POINTS) {
        const p = wanted.cdf(z);
        const share = draws.filter((value) => value <= z).length / DRAWS;
        const allowed = 4.5 * Math.sqrt((p * (1 - p)) / DRAWS) + 2 / DRAWS;
        demand(
          Math.abs(share - p) < allowed,
          `A share ${share} of its draws lies below ${z}, where its density puts ${p}.`,
        );
      }
    }),
    "has a likelihood and slopes that agree with its density": each((innovations, shape) => {
      if (!innovations.logLikelihood) return;
      const [slopes, byShape] = [new Float64Array(POINTS.length), new Float64Array(law.parameters.length)];
      const total = (of: Innovations): number => POINTS.reduce((sum, z) => sum + of.logDensity(z), 0);
      const close = (what: string, got: number, at: (shift: number) => number): void =>
        demandClose(what, got, (at(1e-6) - at(-1e-6)) / 2e-6, 1e-4, 1 + Math.abs(got));
      demandClose(
        "Its likelihood",
        innovations.logLikelihood(Float64Array.from(POINTS), slopes, byShape),
        total(innovations),
        1e-9,
      );
      POINTS.forEach((z, t) => close(`Its slope at ${z}`, slopes[t], (shift) => innovations.logDensity(z + shift)));
      law.parameters.forEach(({ name }, j) =>
        close(`Its slope in ${name}`, byShape[j], (shift) => total(law.at({ ...shape, [name]: shape[name] + shift }))),
      );
    }),
  });
}
