// Dated forecasts, scores and members travel as side data: so they are cut with each window, reach every worker, and
// are part of the digest by which a study finds its checkpoints.
import {
  type Constraints,
  InputError,
  type Note,
  type Objective,
  type Returns,
  context,
  scenarioForecast,
} from "@tailfolio/core-plugin";
import type { Signal } from "@tailfolio/core-plugin/engine";

/** Each has the assets and dates of the returns, and in each row what was known at its close. `onRowsOf` makes them. */
export interface DatedInputs {
  /** Expected simple returns for one period. */
  readonly forecasts?: Returns | undefined;
  /** In place of forecasts: values with no unit. */
  readonly scores?: Returns | undefined;
  /** Above 0 for a member. Only members may be held after a decision. */
  readonly universe?: Returns | undefined;
}

const KINDS = ["forecasts", "scores", "universe"] as const;
const sideName = (kind: keyof DatedInputs): string => `dated:${kind}`;

export const datedInput = (returns: Returns, kind: keyof DatedInputs): Returns | undefined =>
  returns.side?.[sideName(kind)];

/** @throws InputError if one does not have the rows and columns of the returns. */
export function withDatedInputs(returns: Returns, inputs: DatedInputs): Returns {
  if (inputs.forecasts && inputs.scores)
    throw new InputError("Give forecasts or scores, not both.", {
      code: "bad-option",
      options: ["forecasts", "scores"],
    });
  return KINDS.reduce((all, kind) => {
    const table = inputs[kind];
    if (!table) return all;
    if (String(table.dates) !== String(returns.dates) || String(table.assets) !== String(returns.assets))
      throw new InputError(`The table of ${kind} must have the dates and assets of the returns.`, {
        code: "bad-option",
        options: [kind],
      });
    return { ...all, side: { ...all.side, [sideName(kind)]: table } };
  }, returns);
}

export function signalOf(returns: Returns): { kind: Signal["kind"]; table: Returns } | undefined {
  const kind = datedInput(returns, "scores") ? "scores" : "forecasts";
  const table = datedInput(returns, kind);
  return table && { kind, table };
}

/** What was known of these columns before row `end`. */
export function signalAt(
  returns: Returns,
  end: number,
  columns: readonly number[],
  skill?: number,
): Signal | undefined {
  const { kind, table } = signalOf(returns) ?? {};
  if (!kind || !table) return undefined;
  const first = (end - 1) * table.values.columns;
  return { kind, skill, values: Float64Array.from(columns, (j) => table.values.data[first + j]) };
}

/** Refuses a skill without scores, and warns of a signal that none of the strategies would look at. */
export function checkSignal(
  returns: Returns,
  skill: number | undefined,
  strategies: readonly {
    readonly objective?: Objective;
    readonly policy?: object;
    readonly expectedReturns?: object;
  }[],
  note: Note,
): void {
  const kind = signalOf(returns)?.kind;
  if (skill !== undefined && kind !== "scores")
    throw new InputError("A skill has no effect without scores. Give both, or neither.", {
      code: "bad-option",
      options: ["skill", "scores"],
    });
  const uses = ({ objective, policy, expectedReturns }: (typeof strategies)[number]): boolean =>
    !expectedReturns && (policy !== undefined || (objective !== undefined && mayWeighMeans(objective, returns)));
  if (!kind || strategies.some(uses)) return;
  note(
    `The ${kind} change no decision. They need an objective that weighs expected returns, such as mean-variance, with no other model of those.`,
    { code: "unused-option", options: [kind, "objective"] },
  );
}

/** False only where that is sure: for the least of a variance. */
function mayWeighMeans(objective: Objective, { assets }: Returns): boolean {
  const n = assets.length;
  const scenarios = {
    rows: 2,
    columns: n,
    data: Float64Array.from({ length: 2 * n }, (_, k) => (k < n ? 0.02 : -0.01)),
  };
  const constraints: Constraints = { lower: new Float64Array(n), upper: new Float64Array(n).fill(1) };
  try {
    const problem = objective.pose(scenarioForecast(assets, scenarios), constraints, context());
    return (
      problem.kind !== "quadratic" ||
      (problem.reward !== undefined && !problem.unconstrained) ||
      problem.minMean !== undefined
    );
  } catch {
    // The objective says what it cannot take when it is given a real window.
    return true;
  }
}

/** Whether an asset may be held after a decision before row `end`. */
export function membership(returns: Returns): (column: number, end: number) => boolean {
  const { data, columns = 0 } = datedInput(returns, "universe")?.values ?? {};
  return data ? (column, end) => data[Math.max(end - 1, 0) * columns + column] > 0 : () => true;
}

/** The first row that can be held on a decision with this input, if it is given. */
export function firstRowWith(table: Returns | undefined, isKnown: (value: number) => boolean): number {
  return table ? Math.floor(table.values.data.findIndex(isKnown) / table.values.columns) + 1 : 0;
}
