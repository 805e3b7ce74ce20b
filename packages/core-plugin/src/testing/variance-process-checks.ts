import { type Vector, dot, fromRows, sum } from "@tailfolio/core-linalg";
import { power, seededRandom, standardNormal } from "@tailfolio/core-stats";
import type { ParameterValues } from "../contract/model-parameter.js";
import {
  type Recursion,
  type ShockMoments,
  type VariancePath,
  type VarianceProcess,
  emptyVariancePath,
  keepsUnits,
} from "../contract/variance-process.js";
import { type Check, demand, demandClose, demandSame, listChecks } from "./check.js";
import { demandParameters } from "./parameter-checks.js";

const PERIODS = 120;
const USUAL = { alpha: 0.09, beta: 0.89, variance: 1 };
const GUESSES = [USUAL, { alpha: 0.25, beta: 0.02, variance: 1 }, { alpha: 0.001, beta: 0.998, variance: 1 }];
const NORMAL: ShockMoments = { partialMoment: (_, degree) => standardNormal.lowerPartialMoment(degree, 0) };

const varianceIn = (recursion: Recursion, state: Vector): number => recursion.variance?.(state) ?? state[0];

/** The contract's rules for a variance process. */
export function varianceProcessChecks(process: VarianceProcess): Check[] {
  const random = seededRandom(1);
  const residuals = new Float64Array(PERIODS).map((_, t) => (t === 40 ? -8 : t === 70 ? 0 : random.normal()));
  const sideAt = (t: number): Vector => Float64Array.from(process.side ?? [], () => 0.5 + 0.5 * residuals[t] ** 2);
  const side = fromRows([sideAt(0).fill(1), ...Array.from(residuals, (_, t) => sideAt(t))]);
  const startAt = (guess = USUAL): ParameterValues => {
    const given = process.start(guess);
    return Object.fromEntries(process.parameters.map(({ name }) => [name, given[name] ?? 0]));
  };
  const startOf = (recursion: Recursion): Vector => recursion.start(1, sideAt(0).fill(1));
  /** The variance of each period and of the next. */
  const run = (recursion: Recursion, state = startOf(recursion), from = 0, to = PERIODS): number[] => {
    const variances = [varianceIn(recursion, state)];
    for (let t = from; t < to; t++) {
      recursion.step(state, residuals[t], sideAt(t));
      variances.push(varianceIn(recursion, state));
    }
    return variances;
  };
  const filtered = (recursion: Recursion): { path: VariancePath; logs: number; next: number } => {
    const [path, state] = [emptyVariancePath(PERIODS), startOf(recursion)];
    path.residuals.set(residuals);
    return { path, logs: recursion.filter?.(path, state, side) ?? NaN, next: varianceIn(recursion, state) };
  };
  return listChecks({
    "starts within its bounds and restrictions"() {
      for (const guess of GUESSES) {
        const start = startAt(guess);
        demandParameters(process.parameters, start);
        for (const { weights, limit } of process.restrictions ?? []) {
          const total = Object.entries(weights).reduce((held, [name, weight]) => held + weight * start[name], 0);
          demand(
            !Number.isNaN(total),
            `A restriction names ${Object.keys(weights).join(", ")}, which are not all parameters.`,
          );
          demand(total <= limit + 1e-9, `Its start breaks the restriction on ${Object.keys(weights).join(", ")}.`);
        }
      }
    },
    "gives variances of the size of its shocks"() {
      const variances = run(process.at(startAt(), NORMAL));
      demand(
        variances.every((variance) => variance > 0.01 && variance < 1000),
        `On shocks of variance 1 its variances run from ${Math.min(...variances)} to ${Math.max(...variances)}.`,
      );
    },
    "keeps all that it remembers in the state"() {
      const recursion = process.at(startAt(), NORMAL);
      const [first, second] = [startOf(recursion), startOf(recursion)];
      demand(first !== second, "`start` must give a new state each time.");
      const whole = run(process.at(startAt(), NORMAL));
      run(recursion, first, 0, 50);
      const copy = first.slice();
      run(recursion, second, 80);
      demandSame(
        "A copy of a state gave other variances. Keep nothing outside it.",
        run(recursion, copy, 50),
        whole.slice(50),
      );
    },
    "answers in the caller's units"() {
      demand(
        keepsUnits(process, NORMAL),
        "In another unit of returns it gives other variances. Give each parameter its `power`, or the process a `rescale`.",
      );
    },
    "has shortcuts that agree with its steps"() {
      const recursion = process.at(startAt(), NORMAL);
      const variances = run(recursion);
      const next = recursion.nextVariance?.(variances[40], residuals[40] / Math.sqrt(variances[40]));
      demandClose("`nextVariance`", next ?? variances[41], variances[41], 1e-9);
      const short = recursion.shorten?.(startOf(recursion), 5).slice();
      if (short) demandClose("The variance from `shorten`", run(recursion, short, 0, 5)[5], variances[5], 1e-9);
      if (!recursion.filter) return;
      const { path, logs, next: last } = filtered(recursion);
      path.standardised.forEach((z, t) => {
        demandClose("A precision from `filter`", path.precisions[t], power(variances[t], -0.5), 1e-9);
        demandClose("A standardised residual from `filter`", z, residuals[t] * path.precisions[t], 1e-9);
      });
      demandClose("The variance after `filter`", last, variances[PERIODS], 1e-9);
      const wanted = variances.slice(0, -1).reduce((total, variance) => total + Math.log(variance), 0);
      demandClose("The sum of the log variances from `filter`", logs, wanted, 1e-9, PERIODS);
    },
    "has the gradient that differences give"() {
      const start = startAt();
      const recursion = process.at(start, NORMAL);
      if (!recursion.backward) return;
      demand(recursion.filter, "`backward` needs `filter`.");
      const { path } = filtered(recursion);
      const gradient = new Float64Array(process.parameters.length);
      recursion.backward(
        path,
        1,
        path.standardised.map((z) => -z),
        gradient,
        side,
      );
      process.parameters.forEach(({ name, lower, upper }, i) => {
        const [high, low] = [Math.min(start[name] + 1e-6, upper), Math.max(start[name] - 1e-6, lower)];
        const [ahead, behind] = [high, low].map((value) => {
          const moved = filtered(process.at({ ...start, [name]: value }, NORMAL));
          const measured = recursion.measurement ? sum(moved.path.scratch[1]) : 0;
          return measured - 0.5 * (moved.logs + dot(moved.path.standardised, moved.path.standardised));
        });
        const wanted = (ahead - behind) / (high - low);
        demandClose(`The slope in ${name}`, gradient[i], wanted, 1e-3, 1 + Math.abs(wanted));
      });
    },
  });
}
