// The figures of a book with instruments, which go by its positions' names and not by its factors'.
import { dot, filled, multiplyTransposedVector, multiplyVector } from "@tailfolio/core-linalg";
import { type Distribution, type Forecast, type Scenarios, type Vector, blaming } from "@tailfolio/core-plugin";
import { type RiskResultWith, statedLaw } from "@tailfolio/core-plugin/engine";
import { discrete, empirical } from "@tailfolio/core-stats";
import { shortfallContributions, varianceContributions } from "@tailfolio/optimizers";
import { type BookForecast, isLinear } from "../book/book-forecast.js";
import { type Position, type ValuedBook, isBaseCash, sumBy } from "../book/book.js";
import { exposureOf } from "../book/describe-book.js";
import { gainsOf } from "../book/revalue.js";
import { RATES, followingMoves, tenorsOf } from "../stress/follow.js";
import type { FittedWindow } from "../window/fitted-window.js";

type Figures = Pick<RiskResultWith<unknown>, "weights" | "contributions" | "ifSold" | "profiles">;

export function figuresByPosition(
  book: ValuedBook,
  view: BookForecast,
  fitted: FittedWindow,
  factors: Forecast,
): Figures {
  const { forecast } = view;
  const held = book.positions.filter((position) => !isBaseCash(position));
  const { weights } = view.weigh(held);
  const byName = (amounts: ArrayLike<number>): Record<string, number> => {
    const own = new Map(held.map((position, k) => [position, amounts[k]]));
    return Object.fromEntries(
      sumBy(
        held,
        ({ name }) => name,
        (position) => own.get(position) as number,
      ),
    );
  };
  return blaming(fitted.estimator, () => {
    const [variance, expectedShortfall] = [
      isLinear(held) ? varianceContributions(forecast, weights) : varianceShares(forecast, weights),
      shortfallContributions(forecast, weights, fitted.alpha),
    ].map((shares) => shares && byName(view.byPosition(shares, held)));
    return {
      weights: byName(held.map(({ value }) => value / book.capital)),
      contributions: { variance, expectedShortfall },
      ifSold: changesIfClosed(book, view, fitted, held),
      profiles: profilesOf(book, factors),
    };
  });
}

/** Each column's covariance with the whole, without the matrix of all pairs, which a thousand positions cannot afford. */
function varianceShares(forecast: Forecast, weights: Vector): Vector | undefined {
  const { returns, probabilities } = forecast.scenarios?.() as Scenarios;
  const chances = probabilities ?? filled(returns.rows, 1 / returns.rows);
  const outcomes = multiplyVector(returns, weights);
  const centre = dot(chances, outcomes);
  const slopes = multiplyTransposedVector(
    returns,
    outcomes.map((outcome, s) => chances[s] * (outcome - centre)),
  );
  const variance = dot(weights, slopes);
  return variance > 1e-24 ? weights.map((weight, j) => (weight * slopes[j]) / variance) : undefined;
}

function changesIfClosed(
  book: ValuedBook,
  { forecast, weigh }: BookForecast,
  fitted: FittedWindow,
  held: readonly Position[],
): Figures["ifSold"] {
  const { weights } = weigh(held);
  const scenarios = isLinear(held) ? undefined : forecast.scenarios?.();
  const outcomes = scenarios && multiplyVector(scenarios.returns, weights);
  const lawWithout = (closed: Vector): Distribution | undefined => {
    const rest = weights.map((weight, j) => weight - closed[j]);
    if (rest.every((weight) => Math.abs(weight) < 1e-14)) return undefined;
    if (!scenarios || !outcomes) return statedLaw(forecast, rest);
    // One column less the total, and not a product with every column for each position.
    const [{ columns, data }, left] = [scenarios.returns, outcomes.slice()];
    closed.forEach((weight, j) => {
      for (let s = 0; weight !== 0 && s < left.length; s++) left[s] -= weight * data[s * columns + j];
    });
    return scenarios.probabilities ? discrete(left, scenarios.probabilities) : empirical(left);
  };
  const lossesOf = (law: Distribution | undefined): number[] =>
    law ? [-law.quantile(fitted.alpha), -law.tailMean("lower", fitted.alpha)] : [0, 0];
  const now = lossesOf(lawWithout(new Float64Array(weights.length)));
  const groups = new Map<string, Position[]>();
  for (const position of held) groups.set(position.name, [...(groups.get(position.name) ?? []), position]);
  return Object.fromEntries(
    [...groups].map(([name, own]) => {
      const interest =
        (fitted.interest(forecast.horizon) * own.reduce((total, { value }) => total + value, 0)) / book.capital;
      const [valueAtRisk, expectedShortfall] = lossesOf(lawWithout(weigh(own).weights)).map(
        (loss, k) => loss - interest - now[k],
      );
      return [name, { valueAtRisk, expectedShortfall }];
    }),
  );
}

const [MOST_PROFILES, STEPS] = [4, 12];
/** How far the charts reach, for a price and for the curve. */
const [PRICE_REACH, RATE_REACH] = [0.3, 0.018];

/** The book's gain against a shock to each of the underlyings that its instruments are most exposed to. */
function profilesOf(book: ValuedBook, factors: Forecast): Figures["profiles"] {
  const instruments = book.positions.filter(({ type }) => type !== "share" && type !== "cash");
  const underlyingOf = ({ instrument }: Position): string =>
    book.kindOf(instrument.factors[0]) === "rate" ? RATES : instrument.factors[0];
  const sizes = [...sumBy(instruments, underlyingOf, (position) => Math.abs(exposureOf(book, position)))].sort(
    (a, b) => b[1] - a[1],
  );
  return sizes.slice(0, MOST_PROFILES).map(([name]) => {
    const isRates = name === RATES && tenorsOf(book).length > 0 && !factors.assets.includes(name);
    const moves = Array.from(
      { length: 2 * STEPS + 1 },
      (_, k) => ((k - STEPS) / STEPS) * (isRates ? RATE_REACH : PRICE_REACH),
    );
    const returns = gainsOf(
      book,
      followingMoves(
        book,
        factors,
        [name],
        moves.map((move) => [move]),
      ),
    );
    return { name, moves, gains: Array.from(returns, (each) => each * book.capital) };
  });
}
