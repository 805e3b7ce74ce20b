// Limits on the groups that labels make, and neutrality to those groups or to a factor model's exposures.
import { type Vector, column, dot } from "@tailfolio/core-linalg";
import type { Constraint, ConstraintContext } from "../contract/constraint.js";
import type { Limits, LinearConstraint } from "../contract/constraints.js";
import type { Forecast } from "../contract/forecast.js";
import { InputError } from "../errors.js";
import { type Labels, groupsBy } from "../labels.js";
import { suggest } from "../suggest.js";

const FACTORS = "factors";
const UNLABELLED = "(none)";

/** Each group of a label, as ones and zeros over the assets. Those without the label make one more. */
function indicators(label: string, { assets }: Forecast, { labels, note }: ConstraintContext): [string, Vector][] {
  const { groups, unlabelled } = groupsBy(labels, label, assets);
  if (unlabelled.length > 0) {
    const named = `${unlabelled.slice(0, 10).join(", ")}${unlabelled.length > 10 ? " and more" : ""}`;
    note(`These assets have no ${label}, so they make a group of their own: ${named}.`, {
      code: "unlabelled",
      options: ["labels"],
      assets: unlabelled,
    });
  }
  const rest = unlabelled.length > 0 ? [[UNLABELLED, unlabelled.map((asset) => assets.indexOf(asset))] as const] : [];
  return [...groups, ...rest].map(([group, members]) => {
    const ones = new Float64Array(assets.length);
    for (const i of members) ones[i] = 1;
    return [group, ones];
  });
}

function exposures(forecast: Forecast): [string, Vector][] {
  if (!forecast.factors)
    throw new InputError(
      "Neutrality to factors needs a factor model, and this estimator has none. Use the estimator factor.",
      {
        code: "bad-option",
        options: ["estimator", "limits.neutral"],
      },
    );
  const { loadings, names } = forecast.factors();
  return Array.from({ length: loadings.columns }, (_, k) => [`the factor ${names?.[k] ?? k + 1}`, column(loadings, k)]);
}

/** Each group's weight or factor's exposure is 0, or that of a benchmark that was given as a mix. */
function neutralTo(what: string, budget: number | undefined): Constraint {
  return {
    rows(forecast, context) {
      // With a budget of 0 no mix can be matched.
      const benchmark = budget === 0 ? undefined : context.benchmark();
      const mix = benchmark?.isGiven ? benchmark.weights : undefined;
      const rows = what.toLowerCase() === FACTORS ? exposures(forecast) : indicators(what, forecast, context);
      return rows.map(([name, coefficients]): LinearConstraint => {
        const level = mix ? dot(coefficients, mix) : 0;
        return { name: `neutrality to ${name}`, option: "limits.neutral", coefficients, lower: level, upper: level };
      });
    },
  };
}

/** `sector` stands for each of its groups, and `sector:Energy` for one, whose own limit stands before the label's. */
function groupRange(key: "minGroup" | "maxGroup", limits: Readonly<Record<string, number>>): Constraint {
  const own = new Map(Object.entries(limits).map(([name, limit]) => [name.toLowerCase(), limit]));
  return {
    rows: (forecast, context) =>
      [...new Set([...own.keys()].map((name) => name.split(":")[0]))].flatMap((label) =>
        indicators(label, forecast, context).flatMap(([group, coefficients]): LinearConstraint[] => {
          const general = group === UNLABELLED && key === "minGroup" ? undefined : own.get(label);
          const limit = own.get(`${label}:${group.toLowerCase()}`) ?? general;
          if (limit === undefined) return [];
          const [lower, upper] = key === "minGroup" ? [limit, Infinity] : [-Infinity, limit];
          const name = `the ${label} ${group} (at ${key === "minGroup" ? "least" : "most"} ${limit})`;
          return [{ name, option: `limits.${key}`, coefficients, lower, upper }];
        }),
      ),
  };
}

export function labelConstraints({ neutral = [], minGroup, maxGroup, budget }: Limits): Constraint[] {
  return [
    ...[neutral].flat().map((what) => neutralTo(what, budget)),
    ...(minGroup ? [groupRange("minGroup", minGroup)] : []),
    ...(maxGroup ? [groupRange("maxGroup", maxGroup)] : []),
  ];
}

/**
 * @param hasMix Whether the benchmark was given as weights.
 * @throws InputError if the limits name a label or a group that the assets do not have, or a neutrality that cannot be.
 */
export function checkLabelLimits(
  limits: Limits,
  labels: Labels | undefined,
  assets: readonly string[],
  hasMix: boolean,
): void {
  const { neutral = [], minGroup, maxGroup, budget = 1 } = limits;
  const named = [neutral].flat().filter((what) => what.toLowerCase() !== FACTORS);
  for (const name of [...named, ...Object.keys({ ...minGroup, ...maxGroup })]) {
    const [label, ...rest] = name.split(":");
    const [known, group] = [[...groupsBy(labels, label, assets).groups.keys()], rest.join(":")];
    if (rest.length > 0 && !known.some((each) => each.toLowerCase() === group.toLowerCase()))
      throw new InputError(`No asset has "${group}" for ${label}. ${suggest(group, known)}`, {
        code: "unknown-label",
        options: ["labels"],
      });
  }
  if (named.length === 0 || budget === 0 || hasMix) return;
  throw new InputError(
    `Weights that sum to 0 in each ${named[0]} cannot sum to ${budget} in all. Give a budget of 0 and a negative least weight, or a mix as the benchmark.`,
    { code: "bad-option", options: ["limits.budget", "limits.minWeight", "benchmark"] },
  );
}
