import type { Constraints } from "../contract/constraints.js";
import type { Forecast } from "../contract/forecast.js";
import type { Objective, Problem } from "../contract/problem.js";
import { blame, identify } from "../definitions/blame.js";
import { PluginError } from "../errors.js";

const SCORES = ["loss", "lossOf", "evaluate"] as const;
const OTHERS = ["starts", "unconstrained", "verify", "exposure", "risk", "reward", "losses", "form"] as const;
type Functions = Partial<
  Record<(typeof SCORES | typeof OTHERS)[number], (a: unknown, b: unknown, c: unknown) => unknown>
>;

/**
 * A problem's functions run inside a solver. This copy of it has their throws and NaNs blamed on the objective.
 * An objective may narrow the constraints; if it leaves them or the forecast out, they are filled in.
 */
export function guarded(objective: Objective, problem: Problem, forecast: Forecast, constraints: Constraints): Problem {
  if (typeof problem?.loss !== "function")
    throw new PluginError(
      `The problem from ${identify(objective)} has no loss function. Build it with distributionProblem.`,
      { code: "plugin-fault" },
    );
  const guards: Functions = {};
  for (const key of [...SCORES, ...OTHERS]) {
    const original = (problem as Functions)[key];
    if (!original) continue;
    const isScore = (SCORES as readonly string[]).includes(key);
    guards[key] = (a, b, c) => {
      try {
        const result = original.call(problem, a, b, c);
        if (isScore && (typeof result !== "number" || Number.isNaN(result)))
          throw new Error(`its loss is ${String(result)}. Use Infinity to rule a portfolio out.`);
        return result;
      } catch (error) {
        throw blame(objective, error);
      }
    };
  }
  return {
    ...problem,
    forecast: problem.forecast ?? forecast,
    constraints: problem.constraints ?? constraints,
    ...guards,
  } as Problem;
}
