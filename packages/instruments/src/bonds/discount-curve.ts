// Discount factors from par yields. Up to half a year a yield is a bill's, with simple interest. Beyond that, par yields
// are interpolated linearly to each half year, and each gives the next discount factor. Logs of those are linear between.
import type { Matrix } from "@tailfolio/core-plugin";

export const CURVE_YEAR = 365.25;

export interface Discounts {
  /** In years, from 0. */
  readonly times: Float64Array;
  /** The log discount factors of all scenarios at the first time, then at the next. */
  readonly logs: Float64Array;
}

/** The bonds of a book are given the same scenarios, so one bootstrap serves them all. */
const known = /* @__PURE__ */ new WeakMap<Matrix, Discounts>();

/** @param yields Scenarios by `tenors`. Beyond the last tenor the par yield is flat. */
export function discountsOf(tenors: readonly number[], yields: Matrix, reach: number): Discounts {
  const earlier = known.get(yields);
  if (earlier && earlier.times[earlier.times.length - 1] >= reach) return earlier;
  const halves = Math.ceil(2 * Math.max(reach, tenors[tenors.length - 1], 0.5));
  const times = Float64Array.from([
    0,
    ...tenors.filter((years) => years < 0.5),
    ...Array.from({ length: halves }, (_, k) => (k + 1) / 2),
  ]);
  const { rows, columns, data } = yields;
  const [logs, annuities] = [new Float64Array(times.length * rows), new Float64Array(rows)];
  for (let node = 1; node < times.length; node++) {
    const time = times[node];
    const found = tenors.findIndex((years) => years >= time);
    const upper = found < 0 ? columns - 1 : found;
    const lower = found <= 0 ? upper : upper - 1;
    const share = lower === upper ? 0 : (time - tenors[lower]) / (tenors[upper] - tenors[lower]);
    for (let s = 0; s < rows; s++) {
      const par = data[s * columns + lower] + share * (data[s * columns + upper] - data[s * columns + lower]);
      // No curve makes a far payment worth nothing, but a wild scenario of par yields can.
      const discount =
        time < 0.5 ? 1 / (1 + par * time) : Math.max((1 - (par / 2) * annuities[s]) / (1 + par / 2), 1e-8);
      if (time >= 0.5) annuities[s] += discount;
      logs[node * rows + s] = Math.log(discount);
    }
  }
  known.set(yields, { times, logs });
  return { times, logs };
}
