import { findingsIn, said, sentenceOf } from "@tailfolio/core-plugin";
import { type AnyResult, formatResult, jsonChunks, printable } from "@tailfolio/report";
import { writeReport } from "@tailfolio/report/node";
import { Option } from "commander";
import { asFlag } from "./flags/spelling.js";
import { uninterrupted } from "./interruption.js";
import { writeOut } from "./standard-output.js";

export interface OutputFlags {
  readonly json?: boolean;
  readonly out?: string;
  readonly excel?: boolean;
  readonly parquet?: boolean;
  /** Whether to show every note. Absent for a command that has no such flag. */
  readonly notes?: boolean;
}

export const jsonOption = (): Option => new Option("--json", "Print only JSON on standard output");

export const outOption = (): Option =>
  new Option("--out <dir>", "Write the result, CSV files and an HTML report to this folder");

/** Progress and notes go to standard error, so that standard output can be piped. */
export function tell(message: string): void {
  console.error(printable(message));
}

type Saying = Parameters<typeof findingsIn>[0];

/** The result with flags in its notes, where the library named its own options. */
export function withFlags<Given extends Saying & { readonly strategies?: readonly Saying[] }>(result: Given): Given {
  const strategies = result.strategies?.map(withFlags);
  return { ...result, ...said(findingsIn(result), asFlag), ...(strategies && { strategies }) };
}

/** Warnings stand out. The other notes are shown on request. */
export async function print(result: Saying, flags: OutputFlags, text: () => string): Promise<void> {
  const findings = findingsIn(result);
  const label = process.stderr.isTTY && process.stderr.hasColors() ? "\x1b[1;33mwarning:\x1b[0m" : "warning:";
  for (const each of findings) {
    const sentence = printable(sentenceOf(each, asFlag));
    if (each.level === "warning") console.error(`${label} ${sentence}`);
    else if (flags.notes) console.error(`note: ${sentence}`);
  }
  await writeOut(flags.json ? jsonChunks(result) : [`${text()}\n`]);
  const others = findings.filter(({ level }) => level === "info").length;
  if (others > 0 && flags.notes === false && !flags.json)
    console.error(
      `\n--notes shows ${others === 1 ? "a note" : `${others} notes`} on how the data was read and what was chosen.`,
    );
}

export async function writeFiles(
  result: AnyResult,
  folder: string,
  formats?: Pick<OutputFlags, "excel" | "parquet">,
): Promise<void> {
  const paths = await uninterrupted(() => writeReport(result, folder, formats));
  tell(`Wrote ${paths.length} files. Open ${paths.find((path) => path.endsWith(".html"))}`);
}

/** Prints a result, and writes its files if a folder was given, even if it could not be printed. */
export async function deliver(result: AnyResult, flags: OutputFlags): Promise<void> {
  try {
    await print(result, flags, () => formatResult(result, { model: flags.notes }));
  } finally {
    if (flags.out !== undefined) await writeFiles(result, flags.out, flags);
  }
}
