import { readResult } from "@tailfolio/report/node";
import type { Command } from "commander";
import { join, parse } from "node:path";
import { type OutputFlags, deliver, jsonOption, outOption } from "../output.js";

export function configure(command: Command): void {
  command
    .argument("<result>", "The result.json of an earlier --out, or what --json printed")
    .addOption(outOption().default(undefined, "beside result.json, or NAME-report for NAME.json"))
    .option("--excel", "Also write the tables as one Excel workbook")
    .option("--parquet", "Also write each table as a Parquet file")
    .addOption(jsonOption())
    .action(async (path: string, { json, excel, parquet, out = json ? undefined : folderFor(path) }: OutputFlags) =>
      deliver(await readResult(path), { json, out, excel, parquet, notes: true }),
    );
}

/** A result under another name gets a folder of its own, so that it does not replace a report that stands beside it. */
function folderFor(path: string): string {
  const { dir, base, name } = parse(path);
  return join(dir, base === "result.json" ? "." : `${name}-report`);
}
