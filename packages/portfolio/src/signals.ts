// From the options on forecasts, a universe and a policy to what `optimize` and the backtest's runner take.
import type { DatedInputs } from "@tailfolio/backtest";
import { InputError, type Note, type Returns, findingsIn } from "@tailfolio/core-plugin";
import { type DatedKind, datedValuesFromTable, onRowsOf, universeFromTable } from "@tailfolio/data";
import { type Options, pick } from "./request/option.js";
import { COSTS, type LIMITS } from "./request/parts.js";
import type { DatedInput, ReadTable, SIGNALS } from "./request/signals.js";

type SignalOptions = Options<typeof SIGNALS> & { readonly assets?: readonly string[] | undefined };

const isRead = (input: DatedInput): input is ReadTable =>
  ArrayBuffer.isView((input as Partial<ReadTable>).values?.data);

/** The dated tables on the rows of the returns. */
export function datedInputsOf(options: SignalOptions, returns: Returns, note: Note): DatedInputs {
  const onRows = (kind: DatedKind): Returns | undefined => {
    const given = options[kind];
    if (given === undefined) return undefined;
    if (typeof given !== "object" || given === null)
      throw new InputError(`Give the ${kind} as a table, or read a file with @tailfolio/data and pass the result.`, {
        code: "bad-option",
        options: [kind],
      });
    const table: ReadTable = isRead(given)
      ? given
      : kind === "universe"
        ? universeFromTable(given, returns.assets)
        : datedValuesFromTable(given);
    for (const each of findingsIn(table)) note(each.message, each);
    return onRowsOf(returns, table, kind, note, table.isSelection || options.assets !== undefined);
  };
  return { forecasts: onRows("forecasts"), scores: onRows("scores"), universe: onRows("universe") };
}

/** The options with `plan` and `decay` as the policy that they stand for. A plan is charged the costs that are given. */
export function withPlanAsPolicy<Given extends SignalOptions & Options<typeof COSTS & typeof LIMITS>>(
  options: Given,
  note: Note,
): Given {
  const { plan: periods, decay, ...others } = options;
  if (periods === undefined && decay === undefined) return options;
  if (periods === undefined)
    throw new InputError("A decay has no effect without a plan. Give its length.", {
      code: "bad-option",
      options: ["plan"],
    });
  if (options.policy !== undefined)
    throw new InputError("A plan is a policy, so give one or the other.", {
      code: "bad-option",
      options: ["plan", "policy"],
    });
  const hasCosts = Object.values(pick(COSTS, options)).some((cost) => [cost].flat().some(Boolean));
  const isCharged = periods > 1 && hasCosts && options.costAware === undefined && !options.limits?.tradingCost;
  if (isCharged)
    note("The plan is charged the costs of trading.", { code: "default", level: "info", options: ["costAware"] });
  const policy = { name: "plan", options: { periods, ...(decay !== undefined && { decay }) } };
  return { ...others, policy, ...(isCharged && { costAware: true }) } as unknown as Given;
}
