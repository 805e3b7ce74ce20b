import { InputError, messageOf } from "@tailfolio/core-plugin";
import { offlinePagePath, serveWorkbench } from "@tailfolio/workbench/node";
import type { Command } from "commander";
import { spawn } from "node:child_process";
import { constants, copyFileSync } from "node:fs";
import { loadRegistry, pluginOption } from "../flags/plugins.js";
import { number } from "../flags/values.js";
import { plugins as builtIn } from "../built-ins.js";
import { tell } from "../output.js";

interface UiFlags {
  readonly port?: number;
  readonly open: boolean;
  readonly export?: string;
  readonly plugin?: readonly string[];
}

export function configure(command: Command): void {
  command
    .argument("[file...]", "Files of prices or returns to start with")
    .option("--port <n>", "The port on this machine; 0 takes a free one (default: 4517, or a free one)", number)
    .option("--no-open", "Only print the address")
    .option("--export <file>", "Write the workbench as one HTML file that works offline, and serve nothing")
    .addOption(pluginOption())
    .action((files: string[], flags: UiFlags) =>
      flags.export === undefined ? serve(files, flags) : exportPage(flags.export, files, flags),
    );
}

async function serve(files: string[], { port, open, plugin = [] }: UiFlags): Promise<void> {
  const registry = await loadRegistry(plugin);
  for (const note of registry.notes ?? []) tell(`note: ${note}`);
  const modules = plugin.map(async (name) => [
    name,
    (await loadRegistry([name])).plugins.find((each) => !builtIn.includes(each))?.module,
  ]);
  const plugins = Object.fromEntries((await Promise.all(modules)).filter(([, module]) => module));
  const { url } = await serveWorkbench({ files, port, plugins });
  console.log(url);
  tell("The workbench is at that address, for this machine only. Ctrl-C stops it.");
  if (open) openBrowser(url);
}

function openBrowser(url: string): void {
  const opener = ({ darwin: "open", win32: "explorer.exe" } as Record<string, string>)[process.platform] ?? "xdg-open";
  spawn(opener, [url], { stdio: "ignore", detached: true })
    .on("error", () => tell("No browser could be started. Open the address yourself."))
    .unref();
}

function exportPage(path: string, files: string[], { port, plugin }: UiFlags): void {
  if (files.length > 0 || port !== undefined || plugin)
    throw new InputError(
      "The offline page takes no files, port or plugins. Give --export alone, and drop the files on the page.",
    );
  try {
    copyFileSync(offlinePagePath(), path, constants.COPYFILE_EXCL);
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "EEXIST" ? "it exists already" : messageOf(error);
    throw new InputError(`Cannot write ${path}: ${cause}. Choose another path.`, { cause: error });
  }
  tell(`Wrote ${path}. Open it in a browser; it needs no network.`);
}
