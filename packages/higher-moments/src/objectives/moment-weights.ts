import { type Vector, allFinite, filled } from "@tailfolio/core-linalg";
import { type ByMoment, type Comoments, type Context, InputError, z } from "@tailfolio/core-plugin";

export const ORDERS = ["second", "third", "fourth"] as const;
const NAMES: ByMoment<string> = { second: "variance", third: "skewness", fourth: "kurtosis" };

const weight = (moment: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).default(1).describe(`The weight of the ${moment} central moment`);

export const momentOptions = { variance: weight("second"), skewness: weight("third"), kurtosis: weight("fourth") };

export function momentWeights(owner: string, options: Record<keyof typeof momentOptions, number>): ByMoment<number> {
  const { variance, skewness, kurtosis } = options;
  if (variance + skewness + kurtosis > 0) return { second: variance, third: skewness, fourth: kurtosis };
  throw new InputError(`${owner} needs a positive weight for at least one of variance, skewness and kurtosis.`, {
    code: "bad-option",
    options: ["objective"],
  });
}

export function vectorsByMoment(length: number): ByMoment<Vector> {
  return { second: new Float64Array(length), third: new Float64Array(length), fourth: new Float64Array(length) };
}

/** Judges each moment at equal weights, and takes the weight off one that the forecast cannot give, with a note. */
export function usableWeights(
  weights: ByMoment<number>,
  comoments: Comoments,
  assets: number,
  context: Context,
  { needsSkewness = false } = {},
): ByMoment<number> {
  const gradients = vectorsByMoment(assets);
  const moments = comoments.at(filled(assets, 1 / assets), gradients);
  const usable = { ...weights };
  for (const order of ORDERS) {
    const infinite = !Number.isFinite(moments[order]) || !allFinite(gradients[order]);
    const absent = needsSkewness && order === "third" && Math.abs(moments.third) < 1e-9 * moments.second ** 1.5;
    if (weights[order] === 0 || !(infinite || absent)) continue;
    const reason = `The forecast has no ${infinite ? "finite " : ""}${NAMES[order]}`;
    usable[order] = 0;
    if (ORDERS.every((other) => usable[other] === 0))
      throw new InputError(
        `${reason}, so nothing is left to optimise. Choose another estimator, or weigh another moment.`,
        { code: "no-finite-moment", options: ["estimator", "objective"] },
      );
    context.note(`${reason}, so the objective left that moment out.`, { code: "no-finite-moment" });
  }
  return usable;
}
