import { copyMatrix, matrix } from "@tailfolio/core-linalg";
import type { Day, Instrument, Matrix, Vector } from "@tailfolio/core-plugin";

/** The levels that several instruments are given are converted once, so that they can still share work on them. */
const converted = /* @__PURE__ */ new WeakMap<Matrix, { readonly size: number; readonly levels: Matrix }>();

/**
 * An instrument that is quoted in another unit than money, which the factors' prices are in.
 * @param size The unit in its whole currency: 0.01 for pence. Without `rate`, in money.
 * @param rate The factor that is that currency's worth in money.
 * @param today The instrument's own value now.
 */
export function inMoneyTerms(
  own: Instrument,
  isPrice: readonly boolean[],
  size: number,
  rate: { name: string; level: number } | undefined,
  today: number,
): Instrument {
  if (!rate && size === 1) return own;
  const width = own.factors.length;
  const worthAt = (levels: Vector, start: number): number => (rate ? size * levels[start + width] : size);
  const local = (scenarios: Matrix): Matrix => {
    const known = converted.get(scenarios);
    if (known?.size === size) return known.levels;
    const levels = rate ? matrix(scenarios.rows, width) : copyMatrix(scenarios);
    for (let s = 0, start = 0; s < scenarios.rows; s++, start += scenarios.columns)
      for (let j = 0; j < width; j++)
        levels.data[s * width + j] = scenarios.data[start + j] / (isPrice[j] ? worthAt(scenarios.data, start) : 1);
    converted.set(scenarios, { size, levels });
    return levels;
  };
  const ownGains = own.gains?.bind(own);
  const now = today * size * (rate?.level ?? 1);
  return {
    factors: rate ? [...own.factors, rate.name] : own.factors,
    // A price in money times a constant, less a constant times the rate, is linear still.
    isLinear: own.isLinear,
    expiry: own.expiry,
    multiplier: (own.multiplier ?? 1) * size * (rate?.level ?? 1),
    describe: own.describe?.bind(own),
    value: (levels, date) => worthAt(levels, 0) * own.value(local(matrix(1, levels.length, levels)).data, date),
    gains:
      ownGains &&
      ((scenarios: Matrix, date: Day, out: Vector): void => {
        ownGains(local(scenarios), date, out);
        for (let s = 0; s < scenarios.rows; s++)
          out[s] = worthAt(scenarios.data, s * scenarios.columns) * (today + out[s]) - now;
      }),
  };
}
