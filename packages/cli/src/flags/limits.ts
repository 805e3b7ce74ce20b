import { InputError, type Limits, messageOf } from "@tailfolio/core-plugin";
import { limitsSchema } from "@tailfolio/core-plugin/engine";
import { type Command, InvalidArgumentError, Option } from "commander";
import { readDocument } from "../document.js";
import { addSchemaFlags, givenFlags } from "./from-schema.js";
import { mergeTables } from "./repeats.js";
import { type NumbersByName, number, numbersByName, repeated } from "./values.js";

const HEADING = "Limits on the portfolio:";

export function addLimitFlags(command: Command): void {
  addSchemaFlags(command, limitsSchema, HEADING);
  const options = [
    new Option(
      "--limits <file>",
      "A YAML or JSON file of limits, or the JSON itself, also by asset, by group and linear; may be repeated",
    ),
    new Option("--constraint <model>", 'A constraint from "tailfolio list"; may be repeated'),
  ];
  for (const option of options) command.addOption(option.argParser(repeated).helpGroup(HEADING));
  const caps = new Option(
    "--max-risk <measure=cap>",
    "A cap on a risk for one period: es=0.02, or es:alpha=0.01=0.03; may be repeated",
  );
  command.addOption(caps.argParser(riskCaps).helpGroup(HEADING));
}

/** `es=0.02,cdar=0.1`, or one measure with its options, whose last `=` gives the cap. */
function riskCaps(text: string, earlier: readonly NumbersByName[] = []): NumbersByName[] {
  const [, measure, cap] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (measure === undefined || (measure.includes(":") && !/:.*=[^,]+$/.test(measure)))
    throw new InvalidArgumentError("Write it as es=0.02, or with options as es:alpha=0.01=0.03.");
  return [...earlier, measure.includes(":") ? { [measure]: number(cap) } : numbersByName(text)];
}

function limitsIn(given: string): object {
  if (!given.trimStart().startsWith("{")) return readDocument(given, "file of limits");
  try {
    return JSON.parse(given) as object;
  } catch (error) {
    throw new InputError(`Cannot read the JSON of --limits. ${messageOf(error)}.`);
  }
}

/** The files in order, then the flags. */
export function limitsOf(command: Command): Limits {
  const {
    limits = [],
    constraint,
    maxRisk = [],
  } = command.opts<{ limits?: string[]; constraint?: string[]; maxRisk?: NumbersByName[] }>();
  const flags = Object.entries(givenFlags<Limits>(command, limitsSchema)).filter(([key]) => key !== "maxRisk");
  return mergeTables<object>(command, "the limits", [
    ...limits.map(limitsIn),
    Object.fromEntries(flags),
    ...maxRisk.map((caps) => ({ maxRisk: caps })),
    constraint ? { constraints: constraint } : {},
  ]);
}
