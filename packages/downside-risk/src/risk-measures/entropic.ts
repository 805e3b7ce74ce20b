import { type Vector, dot, sum } from "@tailfolio/core-linalg";
import { type Curve, defineRiskMeasure } from "@tailfolio/core-plugin";
import { normalCdf } from "@tailfolio/core-stats";
import { tailOption } from "../objectives/options.js";
import { worstOf } from "./tails.js";

const EXPONENTIAL: Curve = { value: Math.exp, slope: Math.exp, curvature: Math.exp };

/** Normal scores at which a law's quantiles are taken. The trapezoid rule on them is exact to rounding for a normal law. */
const SCORES = Float64Array.from({ length: 27 }, (_, k) => (k - 16) / 2);
const DENSITIES = SCORES.map((score) => Math.exp(-(score ** 2) / 2));
const MASSES = DENSITIES.map((density) => density / sum(DENSITIES));

/** Ahmadi-Javid (2012): the least of z ln(E[exp(loss / z)] / alpha) over z > 0. It lies between shortfall and the worst loss. */
export const evar = defineRiskMeasure({
  name: "evar",
  description: "Entropic VaR: the tightest bound on VaR and shortfall from the loss's moment-generating function",
  options: { alpha: tailOption() },
  create({ alpha }) {
    const over = (outcomes: Vector, probabilities: Vector): number =>
      -dot(worstCase(outcomes, probabilities, alpha), outcomes);
    return {
      tailProbability: alpha,
      over,
      of(portfolio) {
        // Tails that fall as a power have no moment-generating function.
        if ((portfolio.tailIndex ?? Infinity) < Infinity) return undefined;
        const quantiles = SCORES.map((score) => portfolio.quantile(normalCdf(score)));
        return quantiles.every(Number.isFinite) ? over(quantiles, MASSES) : undefined;
      },
      slopes: (outcomes, probabilities, out) => out.set(worstCase(outcomes, probabilities, alpha).map((mass) => -mass)),
      form(programme, outcomes, probabilities) {
        // z ln M is the least of t - z + z M exp(-t / z) over t.
        const z = programme.positive(outcomes.map((outcome) => programme.sum([outcome], [2])));
        // At the least, no term of the sum passes z. Saying so in rows lets the solver see a loss coming as z nears 0.
        const level = programme.largest(
          outcomes.flatMap((outcome, t) =>
            probabilities[t] > 0 ? programme.sum([outcome, z], [-1, Math.log(probabilities[t]) - 1]) : [],
          ),
        );
        const losses = outcomes.map((outcome) => programme.sum([outcome, level], [-1, -1]));
        return programme.sum(
          [level, z, programme.curved(EXPONENTIAL, losses, probabilities, z)],
          [1, -Math.log(alpha) - 1, 1],
        );
      },
    };
  },
});

/**
 * The probabilities with the worst mean among those within an entropy of -ln alpha of the given ones: that mean is
 * the measure. They are an exponential tilt, whose strength is found by Newton's method within a bracket.
 */
function worstCase(outcomes: Vector, probabilities: Vector, alpha: number): Vector {
  const worst = outcomes[worstOf(outcomes, probabilities)];
  const gains = outcomes.map((outcome) => Math.max(outcome - worst, 0));
  const tilted = gains.map((gain, t) => (gain === 0 ? probabilities[t] : 0));
  const atWorst = sum(tilted);
  if (atWorst >= alpha) return tilted.map((mass) => mass / atWorst);
  let [low, high, strength] = [0, Infinity, 2 / dot(gains, probabilities)];
  for (let steps = 0; steps < 200; steps++) {
    let [total, first, second] = [0, 0, 0];
    for (let t = 0; t < gains.length; t++) {
      total += tilted[t] = probabilities[t] * Math.exp(-strength * gains[t]);
      first += tilted[t] * gains[t];
      second += tilted[t] * gains[t] ** 2;
    }
    const [mean, square] = [first / total, second / total];
    const excess = -strength * mean - Math.log(total / alpha);
    if (excess > 0) high = strength;
    else low = strength;
    if (Math.abs(excess) < 1e-13 || high - low < 1e-14 * low) break;
    const next = strength - excess / (strength * (square - mean * mean));
    strength = next > low && next < Math.min(high, 10 * strength) ? next : high < Infinity ? (low + high) / 2 : 4 * low;
  }
  const total = sum(tilted);
  return tilted.map((mass) => mass / total);
}
