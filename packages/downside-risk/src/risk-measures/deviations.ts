// Measures of spread, which a sure gain or loss leaves alone.
import { type Vector, dot } from "@tailfolio/core-linalg";
import { defineRiskMeasure } from "@tailfolio/core-plugin";

/** Konno and Yamazaki (1991). Deviations above and below the mean balance, so it is twice the mean of those below. */
export const mad = defineRiskMeasure({
  name: "mad",
  description: "The mean absolute deviation about the mean",
  create: () => ({
    of: (portfolio) => 2 * portfolio.lowerPartialMoment(1, portfolio.mean),
    slopes(outcomes, probabilities, out) {
      const mean = dot(outcomes, probabilities);
      const below = probabilities.reduce((total, chance, t) => (outcomes[t] < mean ? total + chance : total), 0);
      for (let t = 0; t < out.length; t++) out[t] = 2 * probabilities[t] * (below - Number(outcomes[t] < mean));
    },
    form(programme, outcomes, probabilities) {
      const [zero, mean] = [programme.constant(0), programme.sum(outcomes, probabilities)];
      const misses = outcomes.map((outcome) => programme.largest([zero, programme.sum([mean, outcome], [1, -1])]));
      return programme.sum([programme.sum(misses, probabilities)], [2]);
    },
  }),
});

/** The steps of the rule that integrates a law's Lorenz curve. */
const STEPS = 24;

/** Yitzhaki (1982). Its linear form has a row for every pair of scenarios, so cutting planes solve it instead. */
export const gini = defineRiskMeasure({
  name: "gini",
  description: "Gini's mean difference: the mean distance between the returns of two different scenarios",
  create: () => ({
    convex: true,
    over: (outcomes, probabilities) => dot(rankWeights(outcomes, probabilities), outcomes),
    slopes: (outcomes, probabilities, out) => void rankWeights(outcomes, probabilities, out),
    // Four times the area between the diagonal and the Lorenz curve, with u = sin² to smooth the ends.
    of(portfolio) {
      let area = 0;
      for (let k = 1; k < STEPS; k++) {
        const u = Math.sin((Math.PI * k) / (2 * STEPS)) ** 2;
        area += u * (portfolio.mean - portfolio.tailMean("lower", u)) * Math.sin((Math.PI * k) / STEPS);
      }
      return (2 * Math.PI * area) / STEPS;
    },
  }),
});

/** Each outcome's coefficient in the mean difference: its probability times the mass below it less the mass above. */
function rankWeights(outcomes: Vector, probabilities: Vector, out: Vector = new Float64Array(outcomes.length)): Vector {
  const different = 1 - dot(probabilities, probabilities) || 1;
  let below = 0;
  for (const t of Uint32Array.from(outcomes.keys()).sort((a, b) => outcomes[a] - outcomes[b])) {
    out[t] = (2 * probabilities[t] * (2 * below + probabilities[t] - 1)) / different;
    below += probabilities[t];
  }
  return out;
}
