import type { Vector } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";

/** Interest rates are always positive and move slowly too, but they are far smaller than this. */
const LEAST_PRICE = 0.5;
/** The mean squared change over the variance: about 2 for returns, and near 0 for a level that wanders. */
const WANDERING = 0.8;

/**
 * The checks that a series model owes its caller. Returns the series' mean and its variance, divided by T.
 * @throws InputError if the series is too short, not finite or constant, or holds prices in place of returns.
 */
export function checkSeries(
  series: Vector,
  name: string,
  model: string,
  minObservations: number,
): { mean: number; variance: number } {
  const { length } = series;
  if (length < minObservations)
    throw new InputError(
      `${model} needs at least ${minObservations} returns, but ${name} has ${length}. Give more data or a longer window.`,
    );
  // One pass, about the first value, so that a mean far from zero cancels nothing.
  const first = series[0];
  let total = 0;
  let squares = 0;
  for (let t = 0; t < length; t++) {
    const deviation = series[t] - first;
    total += deviation;
    squares += deviation * deviation;
  }
  const mean = first + total / length;
  const variance = (squares - (total * total) / length) / length;
  if (!Number.isFinite(variance) && series.includes(-Infinity))
    throw new InputError(
      `Cannot fit ${model}: ${name} holds a total loss, whose log return is minus infinity. Use simple returns, or end the series before it.`,
    );
  if (!Number.isFinite(variance))
    throw new InputError(`Cannot fit ${model}: ${name} holds a return that is not a finite number. Leave it out.`);
  if (!(variance > 1e-24 * mean * mean))
    throw new InputError(`Cannot fit ${model}: ${name} is constant, so it has no variance to model. Leave it out.`);
  if (looksLikePrices(series, mean, variance))
    throw new InputError(
      `Cannot fit ${model}: ${name} looks like prices, since it is always positive and wanders around ${Number(mean.toPrecision(3))}. Give returns: each price over the one before, less 1.`,
    );
  return { mean, variance };
}

function looksLikePrices(series: Vector, mean: number, variance: number): boolean {
  if (mean < LEAST_PRICE || series.some((value) => value <= 0)) return false;
  let changes = 0;
  for (let t = 1; t < series.length; t++) changes += (series[t] - series[t - 1]) ** 2;
  return series.length >= 20 && changes / series.length < WANDERING * variance;
}
