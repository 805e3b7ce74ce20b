import { InputError, type Limits, type Registry, checkLimits, suggest } from "@tailfolio/core-plugin";
import type { StrategyDescription } from "../result.js";
import { type Models, PART_NAMES, type Part, modelName, resolveModels, withOption } from "./models.js";
import { refuseUnknownKeys } from "./settings.js";
import type { Grid, Seeds, Strategy, Study } from "./study.js";

const STRATEGY_KEYS = ["name", ...PART_NAMES, "limits", "seeds", "grid"];
const MAX_RUNS = 10_000;

/** One strategy, at one point of its grid, under one seed. */
export interface Run {
  readonly models: Models;
  readonly description: StrategyDescription;
}

interface Variant {
  readonly models: Models;
  readonly limits: Limits;
  /** The grid's values, where the models' names do not show them. */
  readonly labels: readonly string[];
}

export function expandStrategies(study: Study, seed: number, assets: readonly string[], registry: Registry): Run[] {
  const runs = study.strategies.flatMap((strategy) => {
    refuseUnknownKeys(strategy, STRATEGY_KEYS, "A strategy");
    const base = {
      models: resolveModels(strategy, registry),
      limits: { ...study.limits, ...strategy.limits },
      labels: [],
    };
    const seeds = listSeeds(strategy.seeds ?? study.seeds, seed);
    return expandGrid(base, strategy, registry).flatMap((variant) => {
      checkLimits(variant.limits, assets);
      return seeds.map((own) => describe(variant, strategy.name, own, seeds.length > 1));
    });
  });
  const names = new Set<string>();
  for (const { name } of runs.map((run) => run.description)) {
    if (names.has(name))
      throw new InputError(`Two strategies are called "${name}". Leave one out, or give each a name.`);
    names.add(name);
  }
  return runs;
}

function listSeeds(seeds: Seeds = 1, first: number): readonly number[] {
  if (typeof seeds === "number" && Number.isInteger(seeds) && seeds >= 1 && seeds <= MAX_RUNS)
    return Array.from({ length: seeds }, (_, k) => first + k);
  if (Array.isArray(seeds) && seeds.length > 0 && seeds.every(Number.isSafeInteger)) return seeds;
  throw new InputError(
    `seeds cannot be ${JSON.stringify(seeds)}. Give a count from 1 to ${MAX_RUNS}, or a list of whole numbers.`,
  );
}

function expandGrid(base: Variant, { grid = {}, name }: Strategy, registry: Registry): Variant[] {
  checkGrid(grid);
  let variants = [base];
  for (const [key, values] of Object.entries(grid)) {
    const [part, ...rest] = key.split(".");
    const option = rest.join(".");
    variants = variants.flatMap(({ models, limits, labels }) =>
      values.map((value) => {
        const labelled = [...labels, `${option}=${typeof value === "object" ? JSON.stringify(value) : value}`];
        if (part === "limits") return { models, limits: { ...limits, [option]: value }, labels: labelled };
        return {
          models: withOption(models, part as Part, option, value, registry),
          limits,
          labels: name === undefined ? labels : labelled,
        };
      }),
    );
  }
  return variants;
}

function checkGrid(grid: Grid): void {
  const parts = [...PART_NAMES, "limits"];
  let size = 1;
  for (const [key, values] of Object.entries(grid)) {
    const [part, option] = key.split(".");
    if (!parts.includes(part) || !option)
      throw new InputError(`The grid's key "${key}" must read like objective.alpha. ${suggest(part, parts)}`);
    if (!Array.isArray(values) || values.length === 0)
      throw new InputError(`The grid needs a list of values for ${key}.`);
    size *= values.length;
  }
  if (size > MAX_RUNS)
    throw new InputError(`The grid has ${size} points, and the limit is ${MAX_RUNS}. Give fewer values.`);
}

function describe(
  { models, limits, labels }: Variant,
  given: string | undefined,
  seed: number,
  repeated: boolean,
): Run {
  const names = Object.fromEntries(Object.entries(models).map(([part, model]) => [part, modelName(model)]));
  const name = `${given ?? Object.values(names).join(" / ")}${labels.length > 0 ? ` (${labels.join(", ")})` : ""}`;
  const naming = repeated ? { name: `${name} #${seed}`, repeatOf: name } : { name };
  return { models, description: { ...naming, ...(names as { estimator: string; objective: string }), limits, seed } };
}
