// How some positions stand to the limits of `optimize`, and to those on VaR.
import { sum } from "@tailfolio/core-linalg";
import { type Benchmark, type DecisionContext, InputError, suggest } from "@tailfolio/core-plugin";
import { type Compliance, type LimitCheck, checkCompliance, checksOf } from "@tailfolio/core-plugin/engine";
import type { Position } from "../book/book.js";
import type { ByAsset } from "../options.js";
import type { ROUTINE } from "../request/desk.js";
import type { Options } from "../request/option.js";
import type { Gains } from "./gains.js";

export interface Standing {
  readonly gains: Gains;
  readonly context: DecisionContext;
  /** On the forecast's columns, with its own VaR. */
  readonly benchmark?: Benchmark & { readonly valueAtRisk: number };
  partsBy(label: string, positions: readonly Position[]): ReadonlyMap<string, readonly Position[]>;
}

export const VAR_LIMITS = ["maxVar", "maxVarMoney", "maxRelativeVar", "maxVarBy"] as const;

export function complianceOf(
  options: Options<typeof ROUTINE>,
  positions: readonly Position[],
  standing: Standing,
): Compliance {
  const { gains, context, benchmark } = standing;
  const { maxVar, maxVarMoney, maxRelativeVar, maxVarBy } = options;
  // One asset may stand in several accounts, so groups are made of positions and not of the forecast's columns.
  const { minGroup, maxGroup, ...limits } = options.limits ?? {};
  const { valueAtRisk } = gains.riskOf(positions);
  const byGroup = (
    option: string,
    table: ByAsset | undefined,
    check: (name: string, part: readonly Position[], limit: number) => LimitCheck[],
  ): LimitCheck[] =>
    limitedGroups(option, table, (label) => standing.partsBy(label, positions)).flatMap((each) => check(...each));
  const weightOf = (part: readonly Position[]): number => {
    const { weights, cash } = gains.view.weigh(part);
    return sum(weights) + cash;
  };
  const { forecast } = gains.view;
  const checks = [
    checkCompliance(
      { forecast, limits, context, registry: gains.fitted.registry },
      gains.weightsOf(positions),
      benchmark,
    ),
    byGroup("limits.minGroup", minGroup, (name, part, min) => checksOf(name, weightOf(part), { min })),
    byGroup("limits.maxGroup", maxGroup, (name, part, max) => checksOf(name, weightOf(part), { max })),
    checksOf("VaR", valueAtRisk, { max: maxVar }),
    checksOf("VaR in money", valueAtRisk * gains.capital, { max: maxVarMoney }, "money"),
    checksOf(
      "VaR over the benchmark's",
      valueAtRisk / (benchmark?.valueAtRisk ?? NaN),
      { max: maxRelativeVar },
      "number",
    ),
    byGroup("maxVarBy", maxVarBy, (name, part, max) =>
      checksOf(`the VaR of ${name}`, gains.lossesOf(part).valueAtRisk, { max }, "money"),
    ),
  ].flat();
  return { checks, breaches: checks.filter(({ breached }) => breached).length };
}

/** `sector` stands for each of its groups, and `sector:Energy` for one, whose own limit comes before the label's. */
function limitedGroups(
  option: string,
  table: ByAsset = {},
  partsBy: (label: string) => ReadonlyMap<string, readonly Position[]>,
): (readonly [name: string, part: readonly Position[], limit: number])[] {
  const limits = Object.entries(table).map(([key, limit]) => {
    if (!Number.isFinite(limit)) throw new InputError(`The limit on ${key} must be a number.`, { options: [option] });
    const [label, ...rest] = key.split(":");
    return { label: label.toLowerCase(), group: rest.length > 0 ? rest.join(":") : undefined, limit };
  });
  return [...new Set(limits.map(({ label }) => label))].flatMap((label) => {
    const parts = partsBy(label);
    const own = limits.filter((each) => each.label === label);
    const isSame = (a: string | undefined, b: string | undefined): boolean => a?.toLowerCase() === b?.toLowerCase();
    const unknown = own.find(
      ({ group }) => group !== undefined && ![...parts.keys()].some((name) => isSame(name, group)),
    )?.group;
    if (unknown !== undefined)
      throw new InputError(`Nothing has "${unknown}" for ${label}. ${suggest(unknown, [...parts.keys()])}`, {
        code: "unknown-label",
        options: [option],
      });
    return [...parts].flatMap(([name, part]) => {
      // Cash is in no sector, so only a limit that names it applies to it.
      const general = name === "cash" ? undefined : own.find(({ group }) => group === undefined);
      const { limit } = own.find(({ group }) => isSame(group, name)) ?? general ?? {};
      return limit === undefined ? [] : [[`the ${label} ${name}`, part, limit] as const];
    });
  });
}
