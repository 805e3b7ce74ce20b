import { Command, CommanderError } from "commander";
import { version } from "../package.json";

const EXIT_FAULT = 1;
const EXIT_REFUSED = 2;

type Loader = () => Promise<{ configure(command: Command): void }>;

/** Only the command that is asked for is loaded, so that `--help` starts no model. */
const COMMANDS: Readonly<Record<string, readonly [summary: string, load: Loader]>> = {
  demo: ["Compare strategies on a built-in simulated market, and write the report", () => import("./commands/demo.js")],
  ui: ["Open the workbench in a browser", () => import("./commands/ui.js")],
  "example-data": ["Print the simulated market's prices as CSV", () => import("./commands/example-data.js")],
  inspect: ["Say how files were read, with descriptive statistics", () => import("./commands/question.js")],
  fit: ["Fit a univariate model to one asset", () => import("./commands/question.js")],
  risk: ["Forecast the volatility, VaR and shortfall of one portfolio", () => import("./commands/question.js")],
  optimize: ["Give the weights for the next period", () => import("./commands/question.js")],
  backtest: [
    "Walk strategies or given weights forward, and compare them with a benchmark",
    () => import("./commands/question.js"),
  ],
  "test-var": [
    "Test a record of VaR forecasts against the gains that followed",
    () => import("./commands/question.js"),
  ],
  run: ["Answer requests in JSON, from a file or from standard input", () => import("./commands/run.js")],
  schema: ["Print the JSON Schema of a request", () => import("./commands/schema.js")],
  report: ["Draw the report of a saved result again", () => import("./commands/report.js")],
  worker: ["Compute the backtests that other machines submit through Redis", () => import("./commands/worker.js")],
  list: ["List the models on offer, with their options and defaults", () => import("./commands/list.js")],
};

const EXAMPLES = `
A model is written name or name:key=value,key=value. Examples:
  tailfolio fit prices.csv --assets AAPL -m gjr:distribution=t
  tailfolio risk prices.csv -e dcc --alpha 0.01
  tailfolio optimize prices.csv -e ledoit-wolf -o min-variance --max-weight 0.2
  tailfolio backtest prices.csv -e sample -e ccc -o min-variance --window 500 --step 21
  tailfolio backtest prices.csv --weights SPY=0.6,TLT=0.4 --step monthly --benchmark SPY

"tailfolio COMMAND --help" lists a command's flags.`;

export async function main(args: readonly string[]): Promise<void> {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A result's own writes report their failure. This is for the help. A reader such as `head` has seen enough.
    if (error.code === "EPIPE" || error.code === "ECONNRESET") return;
    console.error(`error: Cannot write to standard output (${error.message}).`);
    process.exitCode = EXIT_REFUSED;
  });
  // With nowhere to send progress and notes, the result is still worth finishing.
  process.stderr.on("error", () => undefined);
  try {
    await (await createProgram(args)).parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = await explain(error);
  }
}

async function createProgram(args: readonly string[]): Promise<Command> {
  const program = new Command("tailfolio")
    .description("Portfolio risk forecasting, optimisation and backtesting.")
    .version(version)
    .addHelpText("after", EXAMPLES)
    .hook("preAction", async () => (await import("./compiler.js")).tuneCompiler())
    .exitOverride();
  const asked = args[0] === "help" ? args[1] : args[0];
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary).showHelpAfterError(`See "tailfolio ${name} --help".`);
    if (name === asked) (await load()).configure(command);
  }
  return program;
}

/** Tells the user what went wrong, and returns the exit status. */
async function explain(error: unknown): Promise<number> {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_REFUSED;
  const [{ findingOf, isTailfolioError, sentenceOf }, { asFlag }] = await Promise.all([
    import("@tailfolio/core-plugin"),
    import("./flags/spelling.js"),
  ]);
  if (isTailfolioError(error)) {
    console.error(`error: ${sentenceOf(findingOf(error), asFlag).replace(/[^\P{Cc}\n]/gu, "\uFFFD")}`);
    return EXIT_REFUSED;
  }
  console.error(
    "Tailfolio failed through a fault of its own. Please report this, with the command that you ran.\n",
    error,
  );
  return EXIT_FAULT;
}
