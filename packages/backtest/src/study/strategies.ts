import { InputError, type Limits, type Registry, type Returns, suggest } from "@tailfolio/core-plugin";
import { checkLimits, checkPolicy, plainLimits, resolveLimits } from "@tailfolio/core-plugin/engine";
import type { StrategyDescription } from "../result/index.js";
import { type Weights, checkWeights, nameWeights } from "./mix.js";
import { PART_NAMES, type Part, type StrategyModels, modelName, resolveModels, withOption } from "./models.js";
import { refuseUnknownKeys } from "./settings.js";
import { MAX_RUNS, refuseTooManyRuns } from "./size.js";
import type { Grid, Seeds, AnyStrategy } from "./strategy.js";

const STRATEGY_KEYS = ["name", ...PART_NAMES, "weights", "limits", "seeds", "grid"];

/** One strategy, at one point of its grid, under one seed. */
export interface Run {
  /** Absent for weights that nothing forecasts. */
  readonly models?: StrategyModels;
  readonly limits: Limits;
  readonly description: StrategyDescription;
}

/** What the strategies of a study share. */
interface Common {
  readonly limits?: Limits;
  readonly seeds?: Seeds;
  readonly seed: number;
}

interface Variant {
  readonly models?: StrategyModels;
  readonly limits: Limits;
  readonly weights?: Weights;
  /** The grid's values, where the models' names do not show them. */
  readonly labels: readonly string[];
}

export function expandStrategies(
  strategies: readonly AnyStrategy[],
  common: Common,
  returns: Returns,
  registry: Registry,
): Run[] {
  for (const strategy of strategies) refuseUnknownKeys(strategy, STRATEGY_KEYS, "A strategy");
  const seedsOf = ({ seeds, weights }: AnyStrategy): readonly number[] =>
    listSeeds(seeds ?? (weights ? undefined : common.seeds), common.seed);
  refuseTooManyRuns(strategies.reduce((runs, each) => runs + countPoints(each.grid) * seedsOf(each).length, 0));
  const runs = strategies.flatMap((strategy) => {
    const seeds = seedsOf(strategy);
    return expandGrid(baseOf(strategy, common, returns, registry), strategy, registry).flatMap((variant) => {
      checkLimits(variant.limits, returns.assets, registry);
      return seeds.map((own) => describe(variant, strategy.name, own, seeds.length > 1, registry));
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

export const givenWeights = (runs: readonly Run[]): Set<Weights> =>
  new Set(runs.flatMap(({ description: { weights } }): Weights[] => (weights ? [weights] : [])));

function baseOf(strategy: AnyStrategy, common: Common, returns: Returns, registry: Registry): Variant {
  const { weights, estimator, objective, policy } = strategy;
  if (weights === undefined) {
    if (!objective && !policy) throw new InputError("Every strategy needs an objective, or weights.");
    const models = resolveModels({ ...strategy, estimator: estimator ?? "auto" }, registry);
    checkPolicy(models.policy, objective);
    return { models, limits: { ...common.limits, ...strategy.limits }, labels: [] };
  }
  checkWeights(weights, returns, "The list of weights");
  const gridded = Object.keys(strategy.grid ?? {}).map((key) => key.split(".")[0]);
  const idle = (["objective", "policy", "solver", "expectedReturns", "limits"] as const).find(
    (key) => strategy[key] || gridded.includes(key),
  );
  if (idle)
    throw new InputError(`A strategy with weights holds them as they are, so it takes no ${idle}. Leave that out.`);
  return { models: estimator ? resolveModels({ estimator }, registry) : undefined, limits: {}, weights, labels: [] };
}

function listSeeds(seeds: Seeds = 1, first: number): readonly number[] {
  if (typeof seeds === "number" && Number.isInteger(seeds) && seeds >= 1 && seeds <= MAX_RUNS)
    return Array.from({ length: seeds }, (_, k) => first + k);
  if (Array.isArray(seeds) && seeds.length > 0 && seeds.every(Number.isSafeInteger)) return seeds;
  throw new InputError(
    `seeds cannot be ${JSON.stringify(seeds)}. Give a count from 1 to ${MAX_RUNS}, or a list of whole numbers.`,
  );
}

function expandGrid(base: Variant, { grid = {}, name }: AnyStrategy, registry: Registry): Variant[] {
  let variants = [base];
  for (const [key, values] of Object.entries(grid)) {
    const [part, ...rest] = key.split(".");
    const option = rest.join(".");
    variants = variants.flatMap((variant) =>
      values.map((value) => {
        const { models, limits, labels } = variant;
        const labelled = [...labels, `${option}=${typeof value === "object" ? JSON.stringify(value) : value}`];
        if (part === "limits") return { ...variant, limits: { ...limits, [option]: value }, labels: labelled };
        return {
          ...variant,
          models: withOption(models, part as Part, option, value, registry),
          labels: name === undefined ? labels : labelled,
        };
      }),
    );
  }
  return variants;
}

/** Also checks the grid. */
function countPoints(grid: Grid = {}): number {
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
  return size;
}

function describe(
  variant: Variant,
  given: string | undefined,
  seed: number,
  repeated: boolean,
  registry: Registry,
): Run {
  const { models, limits, weights, labels } = variant;
  const names = Object.fromEntries(
    Object.entries(models ?? {}).map(([part, model]) => [part, modelName(model, registry)]),
  );
  const usual = [...Object.values(names), ...(weights ? [nameWeights(weights)] : [])].join(" / ");
  const name = `${given ?? usual}${labels.length > 0 ? ` (${labels.join(", ")})` : ""}`;
  const description = {
    ...(repeated ? { name: `${name} #${seed}`, repeatOf: name } : { name }),
    ...{ estimator: "none", objective: weights ? "fixed-weights" : "none", ...names },
    ...(weights && { weights }),
    limits: plainLimits(limits, registry).limits,
    seed,
  };
  return { models, limits: resolveLimits(limits, registry), description };
}
