import { type Result, formatResult, jsonChunks, printable } from "@tailfolio/report";
import { checkReportFolder, writeReport } from "@tailfolio/report/node";
import { type Command, Option } from "commander";
import { uninterrupted } from "./interruption.js";
import { writeOut } from "./standard-output.js";

export interface OutputFlags {
  readonly json?: boolean;
  readonly out?: string;
}

export const jsonOption = (): Option => new Option("--json", "Print only JSON on standard output");

export const outOption = (): Option =>
  new Option("--out <dir>", "Write the result, CSV files and an HTML report to this folder");

/** Refuses an unusable `--out` before a command's work starts. `demo` and `report` choose their folders themselves. */
export function checkOut(command: Command): void {
  const { out } = command.opts<OutputFlags>();
  const name = (["fit", "risk", "optimize", "backtest"] as const).find((known) => known === command.name());
  if (out !== undefined && name) {
    const values = Object.values(command.opts()).flat();
    const named = values.flatMap((value: unknown) =>
      typeof value === "object" && value ? Object.values(value) : [value],
    );
    checkReportFolder(out, name, [...command.args, ...named.filter((value) => typeof value === "string")]);
  }
}

/** Progress and notes go to standard error, so that standard output can be piped. */
export function tell(message: string): void {
  console.error(printable(message));
}

export async function print(
  result: { readonly notes: readonly string[] },
  flags: OutputFlags,
  text: () => string,
): Promise<void> {
  for (const note of result.notes) tell(`note: ${note}`);
  await writeOut(flags.json ? jsonChunks(result) : [`${text()}\n`]);
}

/** Prints a result, and writes its files if a folder was given, even if it could not be printed. */
export async function deliver(result: Result, flags: OutputFlags): Promise<void> {
  try {
    await print(result, flags, () => formatResult(result));
  } finally {
    if (flags.out !== undefined) {
      const { out } = flags;
      const paths = await uninterrupted(() => writeReport(result, out));
      tell(`Wrote ${paths.length} files. Open ${paths.find((path) => path.endsWith(".html"))}`);
    }
  }
}
