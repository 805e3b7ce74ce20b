import { InputError } from "@tailfolio/core-plugin";
import type { GridSize } from "./chain.js";

export interface GridOptions {
  /** `accurate` keeps each step's moments; `paper` rounds to the nearest cell. Default `accurate`. */
  readonly grid?: "accurate" | "paper";
  /** Default 61, and more beyond 20 periods; 28 on the paper's grid. */
  readonly wealthStates?: number;
  /** Default 21, and more beyond 20 periods; 6 on the paper's grid. */
  readonly varianceStates?: number;
}

export interface Grid extends GridSize {
  readonly kind: "accurate" | "paper";
}

const MAX_HORIZON = 2520;
const MAX_STATES = 250_000;
/** Multiplications: about a minute. */
const MAX_WORK = 2e11;

export function gridOf(horizon: number, options: GridOptions): Grid {
  if (!Number.isInteger(horizon) || horizon < 1 || horizon > MAX_HORIZON)
    throw new InputError(`The horizon cannot be ${horizon}. Give a whole number of periods from 1 to ${MAX_HORIZON}.`, {
      code: "bad-option",
      options: ["horizon"],
    });
  const { grid: kind = "accurate" } = options;
  if (kind !== "accurate" && kind !== "paper")
    throw new InputError(`There is no grid "${kind}". Use accurate or paper.`, { code: "bad-option" });
  // The range grows with the root of the horizon, a cell must stay within a calm period's move, and errors add up.
  const growth = Math.sqrt(Math.max(horizon / 20, 1));
  const {
    wealthStates = kind === "paper" ? 28 : 2 * Math.floor(30 * growth * Math.min(Math.sqrt(growth), 2)) + 1,
    varianceStates = kind === "paper" ? 6 : Math.round(21 * Math.min(growth, 3)),
  } = options;
  const size = `A grid of ${wealthStates} wealth states by ${varianceStates} variance states`;
  if (!Number.isInteger(wealthStates) || !Number.isInteger(varianceStates) || wealthStates < 5 || varianceStates < 2)
    throw new InputError(`${size} cannot hold a chain. Give whole numbers, of at least 5 by 2.`, {
      code: "bad-option",
    });
  const states = wealthStates * varianceStates;
  if (states > MAX_STATES)
    throw new InputError(
      `${size} is too large: it has ${states} states, and the limit is ${MAX_STATES}. Use fewer; 201 by 41 is very fine.`,
      { code: "bad-option" },
    );
  // A step reaches about this share of the wealth states.
  if (states * wealthStates * Math.sqrt(horizon) * 2 > MAX_WORK)
    throw new InputError(
      `${size} is too large: ${horizon} periods on it would take minutes for each portfolio. Use fewer wealth states.`,
      { code: "bad-option" },
    );
  return { kind, wealthStates, varianceStates };
}
