import { InputError, findingOf, isTailfolioError, messageOf, sentenceOf } from "@tailfolio/core-plugin";
import { decodeUnicode } from "@tailfolio/data";
import { loadSource } from "@tailfolio/data/node";
import { type Files, type Table } from "@tailfolio/portfolio/request";
import { jsonChunks } from "@tailfolio/report";
import type { Command } from "commander";
import { dirname } from "node:path";
import { createInterface } from "node:readline";
import { readDocument } from "../document.js";
import { asFlag } from "../flags/spelling.js";
import { jsonOption, withFlags, writeFiles } from "../output.js";
import { ask, inspect, requestIn } from "../request/ask.js";
import { rememberingDisk } from "../request/disk.js";
import { writeOut } from "../standard-output.js";

export function configure(command: Command): void {
  command
    .argument(
      "[file]",
      "A request in YAML or JSON, or a list or lines of them (default: a line each, on standard input)",
    )
    .addOption(jsonOption().hideHelp())
    .action(async (path: string | undefined) => {
      const isFile = path !== undefined && path !== "-";
      const requests = isFile ? await requestsIn(path) : createInterface({ input: process.stdin, crlfDelay: Infinity });
      const files = rememberingDisk();
      for await (const request of requests) {
        if (typeof request === "string" && request.trim() === "") continue;
        try {
          await answer(request, files, isFile ? dirname(path) : undefined);
        } catch (error) {
          await writeOut(jsonChunks({ error: describe(error) }));
          // A process that is kept warm has gone on, and a script that ran a file should know.
          if (!isTailfolioError(error)) process.exitCode = 1;
          else if (isFile) process.exitCode ||= 2;
        }
      }
    });
}

async function requestsIn(path: string): Promise<readonly unknown[]> {
  const { content } = await loadSource(path);
  const text = (typeof content === "string" ? content : decodeUnicode(content as Uint8Array)).trim();
  const lines = text.split(/\s*\n\s*/);
  if (lines.length > 1 && /^\{.*\}$/.test(lines[0])) return lines;
  return text.startsWith("[") ? (parse(text) as unknown[]) : [readDocument(path, "request")];
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch (error) {
    throw new InputError(`The request is not JSON: ${messageOf(error)}. Write each on one line.`);
  }
}

async function answer(given: unknown, files: Files, folder: string | undefined): Promise<void> {
  const asking = requestIn(Object(typeof given === "string" ? parse(given) : given) as Table, folder);
  if (asking.question === "inspect") return writeOut(jsonChunks(withFlags(await inspect(asking))));
  const { out, excel, parquet } = asking.host;
  await ask(
    asking,
    async (answered) => {
      const result = withFlags(answered);
      // The files come first, so that a request never gets both a result and a refusal.
      if (out !== undefined) await writeFiles(result, out, { excel, parquet });
      await writeOut(jsonChunks(result));
    },
    files,
  );
}

function describe(error: unknown): object {
  if (!isTailfolioError(error)) {
    console.error(error);
    return { kind: "fault", message: `Tailfolio failed through a fault of its own: ${messageOf(error)}` };
  }
  const about = findingOf(error);
  return { kind: error.kind, ...about, level: undefined, message: sentenceOf(about, asFlag) };
}
