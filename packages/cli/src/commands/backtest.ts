import {
  type Executor,
  type Settings,
  type AnyStrategy,
  type AnyStudy,
  type Weights,
  settingsSchema,
} from "@tailfolio/backtest";
import { InputError } from "@tailfolio/core-plugin";
import { readOptionValue, splitList, splitPair } from "@tailfolio/core-plugin/engine";
import { type Command, InvalidArgumentError, Option } from "commander";
import { benchmarkFlag } from "../flags/benchmark.js";
import { FILES_HELP, addDataFlags, readOptionsOf, riskFreeOption } from "../flags/data.js";
import { addSchemaFlags, givenFlags } from "../flags/from-schema.js";
import { addLimitFlags, limitsOf } from "../flags/limits.js";
import { loadRegistry, pluginOption } from "../flags/plugins.js";
import { redisAddress, redisOption } from "../flags/redis.js";
import { flagNotes, mergeDeeply, mergeTables, noteConflict } from "../flags/repeats.js";
import { addSideFlags, sideFilesOf } from "../flags/side.js";
import { type NumbersByName, count, number, numbersByName, repeated, tablesOrPaths } from "../flags/values.js";
import { Reading, loadFiles } from "../load-study.js";
import { jsonOption, outOption, tell } from "../output.js";
import { type RunFlags, runStudy, workersOption } from "../run-study.js";
import { NO_STUDY_FILE, type StudyFile, readStudyFile, shippedStudies } from "../study-file.js";

type GridFlag = Readonly<Record<string, readonly unknown[]>>;

interface BacktestFlags extends RunFlags {
  readonly estimator?: readonly string[];
  readonly objective?: readonly string[];
  readonly solver?: readonly string[];
  readonly expectedReturns?: readonly string[];
  readonly weights?: readonly (NumbersByName | string)[];
  readonly cost?: readonly (NumbersByName | number)[];
  readonly costModel?: readonly string[];
  readonly volumes?: string;
  readonly grid?: GridFlag;
  readonly seeds?: number;
  readonly evaluate?: boolean;
  readonly config?: string;
  readonly riskFree?: number | string;
  readonly plugin?: readonly string[];
  readonly redis?: string;
  readonly redisWait?: number;
}

const COSTS = { borrowFee: true, cashSpread: true, portfolioSize: true, costAware: true } as const;
const CHOOSING = {
  select: true,
  selectWindow: true,
  folds: true,
  testFolds: true,
  purge: true,
  embargo: true,
} as const;

export function configure(command: Command): void {
  command
    .argument("[file...]", FILES_HELP)
    .option("-e, --estimator <model>", 'An estimator; may be repeated (default: auto). See "tailfolio list"', repeated)
    .option("-o, --objective <model>", "An objective; may be repeated", repeated)
    .option("-s, --solver <model>", "A solver; may be repeated (default: chosen from the problem)", repeated)
    .option("--expected-returns <model>", "Replaces the estimators' expected returns; may be repeated", repeated)
    .option(
      "--weights <A=0.6,B=0.4|file>",
      "A fixed mix, or a file of dated weights. It needs no estimator or window",
      tablesOrPaths,
    )
    .option("--benchmark <column|A=0.6,B=0.4|file>", "An index, which pays no costs, or a mix (default: 1/N)", repeated)
    .option(
      "--config <study>",
      `A YAML or JSON study, whose settings flags override. Shipped: ${shippedStudies().join(", ")}`,
    )
    .option(
      "--grid <key=a,b>",
      "Run each value of an option, as in objective.alpha=0.01,0.05; may be repeated",
      gridEntry,
    )
    .option("--seeds <n>", "Run each strategy under this many seeds", count)
    .option("--evaluate", "Add the tables by holding period, rank-sum tests and the worst periods")
    .addOption(riskFreeOption())
    .addOption(workersOption())
    .addOption(redisOption("Run on the workers of a Redis server").conflicts("workers"))
    .option("--redis-wait <seconds>", "How long to go on without Redis or without a worker (default: 10)", number)
    .addOption(pluginOption())
    .addOption(outOption())
    .addOption(jsonOption())
    .action((files: string[], flags: BacktestFlags) => run(files, flags, command));
  addSideFlags(command);
  addSchemaFlags(command, settingsSchema.omit({ cost: true, ...COSTS, ...CHOOSING }), "Walking forward:");
  const costOptions = [
    new Option(
      "--cost <n|A=n,B=n>",
      `${settingsSchema.shape.cost.description}. Give both forms for a usual rate with exceptions (default: 0)`,
    ).argParser(costEntry),
    new Option("--cost-model <model>", 'A further cost, from "tailfolio list"; may be repeated').argParser(repeated),
    new Option("--volumes <file>", "The value traded of each asset in each period, in money, for market impact"),
  ];
  for (const option of costOptions) command.addOption(option.helpGroup("Costs:"));
  addSchemaFlags(command, settingsSchema.pick(COSTS), "Costs:");
  addSchemaFlags(command, settingsSchema.pick(CHOOSING), "Choosing among the strategies:");
  addLimitFlags(command);
  addDataFlags(command);
}

/** The values of one key add up over the flag's uses. */
function gridEntry(text: string, earlier: GridFlag = {}): GridFlag {
  const [first, ...more] = splitList(text);
  const [key, value] = splitPair(first, "last") ?? [];
  if (!key || value === undefined) throw new InvalidArgumentError("Write it as objective.alpha=0.01,0.05.");
  return mergeDeeply([earlier, { [key]: [value, ...more].map(readOptionValue) }]);
}

function costEntry(text: string, earlier: readonly (NumbersByName | number)[] = []): (NumbersByName | number)[] {
  return [...earlier, text.includes("=") ? numbersByName(text) : number(text)];
}

async function run(named: string[], flags: BacktestFlags, command: Command): Promise<void> {
  const file = flags.config === undefined ? NO_STUDY_FILE : readStudyFile(flags.config);
  const executor = await clusterOf(flags);
  const registry = await loadRegistry(flags.plugin, file.plugins, file.folder);
  const readOptions = { ...file.readOptions, ...readOptionsOf(command) };
  const reading = new Reading(readOptions, registry);
  const given = await Promise.all((flags.weights ?? []).map((part) => reading.weights(part)));
  const weights = flags.weights && mergeTables<Weights>(command, "--weights", given);
  const { side, sideLevels } = sideFilesOf(command);
  const study = {
    ...file.study,
    ...givenFlags<Settings>(command, settingsSchema.omit({ cost: true })),
    ...costsOf(flags, file.study, command),
    limits: mergeDeeply([file.study.limits ?? {}, limitsOf(command)]),
    strategies: strategiesOf(flags, file, weights),
    seeds: flags.seeds ?? file.study.seeds,
    evaluation: file.study.evaluation || flags.evaluate,
    executor,
  };
  const loaded = await loadFiles(
    {
      ...file,
      files: named.length > 0 ? named : file.files,
      readOptions,
      riskFree: flags.riskFree ?? file.riskFree,
      weights: weights ? undefined : file.weights,
      benchmark: benchmarkFlag(command) ?? file.benchmark,
      volumes: flags.volumes ?? file.volumes,
      side: { ...file.side, ...side },
      sideLevels: { ...file.sideLevels, ...sideLevels },
      study: { ...study, notes: [...reading.notes, ...flagNotes(command)] },
    },
    registry,
  );
  await runStudy(loaded.returns, loaded.study, flags);
}

/** The last of several single values, with a note if they differ. */
function lastOf<Value>(command: Command, flag: string, values: readonly Value[]): Value | undefined {
  for (const earlier of values.slice(0, -1)) noteConflict(command, flag, earlier, values.at(-1));
  return values.at(-1);
}

function costsOf(
  { cost = [], costModel = [] }: BacktestFlags,
  study: StudyFile["study"],
  command: Command,
): Pick<AnyStudy, "cost" | "costByAsset" | "costModels"> {
  const rate = lastOf(
    command,
    "--cost",
    cost.filter((part) => typeof part === "number"),
  );
  const tables = [
    typeof study.cost === "object" ? study.cost : undefined,
    study.costByAsset,
    mergeTables(
      command,
      "--cost",
      cost.filter((part) => typeof part === "object"),
    ),
  ];
  const byAsset = Object.fromEntries(tables.flatMap((table) => Object.entries(table ?? {})));
  return {
    cost: rate ?? (typeof study.cost === "object" ? undefined : study.cost),
    costByAsset: Object.keys(byAsset).length > 0 ? byAsset : undefined,
    costModels: [study.costModels ?? [], costModel].flat(),
  };
}

async function clusterOf({ redis, redisWait }: BacktestFlags): Promise<Executor | undefined> {
  if (redis === undefined) {
    if (redisWait !== undefined)
      throw new InputError("--redis-wait has no effect without --redis. Give both, or neither.");
    return undefined;
  }
  const { cluster } = await import("@tailfolio/cluster");
  return cluster({ ...redisAddress(redis), waitSeconds: redisWait, log: tell });
}

/** Without an objective, the estimators forecast the VaR of the weights. */
function strategiesOf(flags: BacktestFlags, file: StudyFile, weights: Weights | undefined): readonly AnyStrategy[] {
  const { estimator: estimators, objective: objectives, solver: solvers, expectedReturns: means, grid } = flags;
  const held = weights ? [{ weights }] : [];
  const hasModels = Boolean(estimators ?? objectives ?? solvers ?? means ?? grid);
  if (file.study.strategies) {
    if (!hasModels) return [held, file.study.strategies].flat();
    throw new InputError(
      "The study file lists its own strategies, so leave out -e, -o, -s, --expected-returns and --grid, or edit the file.",
    );
  }
  if (!hasModels && (weights ?? file.weights)) return held;
  if (weights && estimators && !(objectives ?? solvers ?? means))
    return estimators.map((estimator) => ({ weights, estimator, grid }));
  if (!objectives)
    throw new InputError(
      "backtest needs an objective, as in -e sample -o min-variance, or --weights, or a study with --config.",
    );
  const chosen = (estimators ?? [undefined]).flatMap((estimator) =>
    objectives.flatMap((objective) =>
      (solvers ?? [undefined]).flatMap((solver) =>
        (means ?? [undefined]).map((expectedReturns) => ({ estimator, objective, solver, expectedReturns, grid })),
      ),
    ),
  );
  return [...held, ...chosen];
}
