// Compiles the examples under strict TypeScript and runs them, in a project that has every package installed.
import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { root } from "../bootstrap/workspace.js";
import { findProgram } from "../testing/programs.js";
import { startRedis } from "../testing/redis-server.js";
import type { Examples } from "./examples.ts";

const execute = promisify(execFile);

/** Writes the JavaScript to compiled/ in each example's folder, so that `--plugin` finds only the TypeScript. */
function compile(project: string, modules: readonly string[]): string[] {
  const program = ts.createProgram(modules, {
    strict: true,
    exactOptionalPropertyTypes: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    skipLibCheck: true,
    types: ["node"],
    typeRoots: [join(root, "node_modules/@types")],
  });
  program.emit(undefined, (path, code) => ts.sys.writeFile(path.replace(/[^/]+$/, "compiled/$&"), code));
  return ts.getPreEmitDiagnostics(program).map(({ file, start = 0, messageText }) => {
    const place = file
      ? `${relative(project, file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`
      : "";
    return `${place} ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  });
}

/** What failed, with its output. */
export async function runExamples(project: string, examples: readonly Examples[]): Promise<string[]> {
  const options = { cwd: project, maxBuffer: 1 << 28, timeout: 300_000 };
  const launcher = join(project, "node_modules/tailfolio/bin/tailfolio.js");
  const prices = (await execute(process.execPath, [launcher, "example-data"], options)).stdout;
  const folderOf = ({ source }: Examples): string => join(project, source.replaceAll("/", "_"));
  for (const each of examples) {
    mkdirSync(folderOf(each));
    for (const [name, text] of [["prices.csv", prices], ...each.files]) writeFileSync(join(folderOf(each), name), text);
  }
  const modules = examples.flatMap((each) =>
    each.steps.flatMap((step) => (typeof step === "string" ? join(folderOf(each), step) : [])),
  );
  const failures = compile(project, modules);

  const redisServer = findProgram("redis-server");
  const redis = redisServer ? await startRedis(redisServer) : undefined;
  const env = { ...process.env, REDIS_URL: redis?.url };
  const queue = [...examples];
  const work = async (): Promise<void> => {
    for (let each; (each = queue.shift());) {
      for (const step of each.steps) {
        if (typeof step === "string" && !redis && each.files.get(step)?.includes("REDIS_URL")) {
          console.log(`skipped, for want of redis-server: ${each.source} ${step}`);
          continue;
        }
        const args = typeof step === "string" ? [`compiled/${step.replace(/ts$/, "js")}`] : [launcher, ...step];
        const name = `${each.source}: ${[step].flat().join(" ")}`;
        try {
          const { stdout } = await execute(process.execPath, args, { ...options, cwd: folderOf(each), env });
          const lacking = each.outputs.get(step)?.find((line) => !stdout.includes(line));
          if (lacking !== undefined) failures.push(`${name}\ndoes not print\n${lacking}\nbut\n${stdout}`);
        } catch (error) {
          failures.push(`${name}\n${(error as { stderr: string }).stderr.slice(-1500)}`);
        }
      }
    }
  };
  await Promise.all([work(), work()]);
  await redis?.stop();
  return failures;
}
