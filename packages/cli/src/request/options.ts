// Each question's options, with those that only make sense on a machine with files and processes.
import { type OptionSchemas, z } from "@tailfolio/core-plugin";
import {
  type Field,
  type Options,
  QUESTIONS,
  type Question,
  SOURCE,
  fieldsOf,
  grouped,
  option,
} from "@tailfolio/portfolio/request";
import { REDIS_HELP } from "../flags/redis.js";
import { loadRanges } from "./ranges.js";
import { shippedStudies } from "./study-file.js";

const path = { paths: true, placeholder: "file" } as const;

const EVERY = {
  config: option(
    z.array(z.string()),
    `A YAML or JSON file whose keys are these flags in camel case, which override it. Shipped: ${shippedStudies().join(", ")}`,
    { many: true, json: { type: "string" }, placeholder: "study" },
  ),
  plugins: option(
    z.array(z.object({ name: z.string(), folder: z.string() })),
    "Load a plugin from a package or a file",
    {
      flag: "plugin",
      many: true,
      json: { type: "string" },
      placeholder: "module",
      paths: (name: string, at) => ({ name, folder: at(".") }),
    },
  ),
  json: option(z.boolean(), "Print only JSON on standard output"),
};

const REPORT = {
  ...EVERY,
  out: option(z.string(), "Write the result, CSV files and an HTML report to this folder", {
    ...path,
    placeholder: "dir",
  }),
  parquet: option(z.boolean(), "In that folder, also write each table as a Parquet file"),
  excel: option(z.boolean(), "In that folder, also write the tables as one Excel workbook"),
  notes: option(
    z.boolean(),
    "Besides the warnings, say how the files were read, what was chosen, and the model's parameters",
  ),
};

const ANSWER = {
  ...REPORT,
  ranges: option(z.boolean(), "Make the side data called realised from the files' highs and lows", {
    load: loadRanges,
  }),
};

const ONE_WINDOW = {
  ...ANSWER,
  saveFit: option(z.string(), "Save the fit, to resume from it later", path),
  resume: option(z.string(), "Move a saved fit over the data's new rows, with its parameters kept", path),
};

const ROUTINE = {
  ...ONE_WINDOW,
  ...grouped("The daily routine", {
    failOnBreach: option(z.boolean(), "End with the status 3 if a limit is breached, after everything is written"),
    addToRecord: option(
      z.string(),
      "Add the last period's VaR and actual gain to this CSV file, once for each date",
      path,
    ),
  }),
};

const STUDY = {
  ...ANSWER,
  workers: option(
    z.int().min(1),
    "Worker threads; the result is the same for any number (default: one a core, where they pay)",
  ),
  redis: option(z.string(), `Run on the workers of a Redis server, ${REDIS_HELP}`, { placeholder: "url" }),
  redisWait: option(z.number(), "How long to go on without Redis or without a worker (default: 10)", {
    placeholder: "seconds",
  }),
};

export type HostOptions = Options<typeof ROUTINE & typeof STUDY>;

export const HOST: Readonly<Record<Question, OptionSchemas>> = {
  inspect: EVERY,
  fit: ANSWER,
  risk: ROUTINE,
  optimize: ONE_WINDOW,
  backtest: STUDY,
  "test-var": REPORT,
};

export const shapeOf = (question: Question): OptionSchemas => ({
  ...SOURCE,
  ...QUESTIONS[question],
  ...HOST[question],
});

const fields = new Map<Question, readonly Field[]>();

export function fieldsFor(question: Question): readonly Field[] {
  if (!fields.has(question)) fields.set(question, fieldsOf(shapeOf(question)));
  return fields.get(question) as readonly Field[];
}
