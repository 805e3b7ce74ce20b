import { type Executor, type Settings, type Strategy, type Study, settingsSchema } from "@tailfolio/backtest";
import { InputError, parseOptionValue } from "@tailfolio/core-plugin";
import { loadReturns } from "@tailfolio/data/node";
import { type Command, InvalidArgumentError } from "commander";
import { FILES_HELP, addDataFlags, readOptionsOf, resolveRiskFree, riskFreeOption } from "../flags/data.js";
import { addSchemaFlags, givenFlags } from "../flags/from-schema.js";
import { addLimitFlags, limitsOf } from "../flags/limits.js";
import { loadRegistry, pluginOption } from "../flags/plugins.js";
import { redisAddress, redisOption } from "../flags/redis.js";
import { count, list, number, repeated } from "../flags/values.js";
import { jsonOption, outOption, tell } from "../output.js";
import { type RunFlags, runStudy, workersOption } from "../run-study.js";
import { NO_STUDY_FILE, readStudyFile, shippedStudies } from "../study-file.js";

type GridFlag = Readonly<Record<string, readonly unknown[]>>;

interface BacktestFlags extends RunFlags {
  readonly estimator?: readonly string[];
  readonly objective?: readonly string[];
  readonly solver?: readonly string[];
  readonly expectedReturns?: readonly string[];
  readonly grid?: GridFlag;
  readonly seeds?: number;
  readonly evaluate?: boolean;
  readonly config?: string;
  readonly riskFree?: number | string;
  readonly plugin?: readonly string[];
  readonly redis?: string;
  readonly redisWait?: number;
}

/** The worst periods are those in which even the tangency portfolio chosen with hindsight did worst. */
const EVALUATION = { hindsight: { estimator: "sample", objective: "max-sharpe" } };

export function configure(command: Command): void {
  command
    .argument("[file...]", FILES_HELP)
    .option("-e, --estimator <model>", 'An estimator; may be repeated. See "tailfolio list"', repeated)
    .option("-o, --objective <model>", "An objective; may be repeated", repeated)
    .option("-s, --solver <model>", "A solver; may be repeated (default: chosen from the problem)", repeated)
    .option("--expected-returns <model>", "Replaces the estimators' expected returns; may be repeated", repeated)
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
  addSchemaFlags(command, settingsSchema, "Walking forward:");
  addLimitFlags(command);
  addDataFlags(command);
}

function gridEntry(text: string, earlier: GridFlag = {}): GridFlag {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write it as objective.alpha=0.01,0.05.");
  return { ...earlier, [text.slice(0, at)]: list(text.slice(at + 1)).map(parseOptionValue) };
}

async function run(named: string[], flags: BacktestFlags, command: Command): Promise<void> {
  const file = flags.config === undefined ? NO_STUDY_FILE : readStudyFile(flags.config);
  const study = {
    ...file.study,
    executor: await clusterOf(flags),
    ...givenFlags<Settings>(command, settingsSchema),
    limits: { ...file.study.limits, ...limitsOf(command) },
    strategies: strategiesOf(flags, file.study.strategies),
    seeds: flags.seeds ?? file.study.seeds,
    evaluation:
      file.study.evaluation === true || (flags.evaluate && !file.study.evaluation) ? EVALUATION : file.study.evaluation,
  };
  for (const key of ["window", "step"] as const) {
    if (study[key] === undefined)
      throw new InputError(
        `backtest needs --${key}, as in --window 500 --step 21: fit on 500 returns, and rebalance every 21.`,
      );
  }
  const files = named.length > 0 ? named : [...file.files];
  if (files.length === 0)
    throw new InputError(
      "backtest needs data. Name a file of prices or returns, or list it in the study under data.files.",
    );
  const { plugins } = await loadRegistry(flags.plugin, file.plugins, file.folder);
  const readOptions = { ...file.readOptions, ...readOptionsOf(command) };
  const { returns, notes } = await loadReturns(files, readOptions);
  const interest = await resolveRiskFree(flags.riskFree ?? file.riskFree, returns, readOptions);
  await runStudy(
    returns,
    [...notes, ...interest.notes],
    { ...study, riskFree: interest.riskFree, plugins } as Study,
    flags,
  );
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

function strategiesOf(flags: BacktestFlags, inFile: readonly Strategy[] | undefined): readonly Strategy[] {
  const { estimator: estimators, objective: objectives, solver: solvers, expectedReturns: means, grid } = flags;
  if (inFile) {
    if (!(estimators ?? objectives ?? solvers ?? means ?? grid)) return inFile;
    throw new InputError(
      "The study file lists its own strategies, so leave out -e, -o, -s, --expected-returns and --grid, or edit the file.",
    );
  }
  if (!estimators || !objectives)
    throw new InputError(
      "backtest needs an estimator and an objective, as in -e sample -o min-variance, or a study with --config.",
    );
  return estimators.flatMap((estimator) =>
    objectives.flatMap((objective) =>
      (solvers ?? [undefined]).flatMap((solver) =>
        (means ?? [undefined]).map((expectedReturns) => ({ estimator, objective, solver, expectedReturns, grid })),
      ),
    ),
  );
}
