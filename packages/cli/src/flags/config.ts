// --config on `risk` and `optimize`: a study file whose keys are the command's flags.
import { InputError, suggest } from "@tailfolio/core-plugin";
import { argumentsOf, flagOf } from "@tailfolio/core-plugin/engine";
import type { Command } from "commander";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { readStudyFile } from "../study-file.js";

const PATH_KEYS = ["holdings", "prices", "resume", "saveFit", "out"];
const studyFiles = new WeakMap<Command, readonly string[]>();

/** The study's keys are read as flags that stand before those typed, which therefore add to them or win. */
export function addConfigFlag(command: Command): void {
  command.option("--config <study>", "A YAML or JSON file whose keys are these flags, in camel case");
  const parse = command.parseOptions.bind(command);
  command.parseOptions = (args) => {
    const paths = args.flatMap((arg, k) =>
      arg === "--config" ? (args[k + 1] ?? []) : (/^--config=(.*)/s.exec(arg)?.[1] ?? []),
    );
    const typed = (flag: string): boolean =>
      command.options.some(
        ({ long, short }) => long === flag && args.some((arg) => arg.split("=")[0] === long || arg === short),
      );
    const isReplaced = (arg: string): boolean => MODEL_FLAGS.some((flag) => arg.startsWith(`${flag}=`) && typed(flag));
    return parse([...paths.flatMap((path) => flagsIn(path, command)).filter((arg) => !isReplaced(arg)), ...args]);
  };
}

/** These refuse a second value, so the study's must give way first. */
const MODEL_FLAGS = ["--estimator", "--objective", "--solver", "--expected-returns"];

function flagsIn(path: string, command: Command): string[] {
  const { folder = ".", files, readOptions, plugins, study, ...others } = readStudyFile(path);
  studyFiles.set(command, files);
  const beside = (value: unknown): unknown => (typeof value === "string" ? resolve(folder, value) : value);
  const ifFile = (value: unknown): unknown =>
    typeof value === "string" && existsSync(beside(value) as string) ? beside(value) : value;
  const settings = Object.entries({ ...readOptions, ...others, ...study, plugins: plugins.map(ifFile) });
  const known = command.options.flatMap(({ long }) => long ?? []);
  return settings.flatMap(([key, value]) => {
    const located = PATH_KEYS.includes(key) ? [value].flat().map(beside) : key === "benchmark" ? ifFile(value) : value;
    const flags = PATH_KEYS.includes(key)
      ? (located as unknown[]).flatMap((item) => argumentsOf({ [key]: item }))
      : argumentsOf({ [key]: located });
    const unknown = flags.map((flag) => flag.split("=")[0]).find((flag) => !known.includes(flag));
    if (unknown === undefined) return flags;
    if (value === false && known.includes(flagOf(key))) return [];
    const keys = command.options.map((option) => option.attributeName());
    const name = unknown.slice(2).replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    throw new InputError(
      `The study ${path} sets ${name}, which ${command.name()} does not take. ${suggest(name, keys)}`,
    );
  });
}

/** The files that were named, or else the study's. */
export function filesOf(command: Command, named: readonly string[]): readonly string[] {
  const files = named.length > 0 ? named : (studyFiles.get(command) ?? []);
  if (files.length > 0) return files;
  throw new InputError(
    `${command.name()} needs data. Name a file of prices or returns, or list it in a study under data.files.`,
  );
}
