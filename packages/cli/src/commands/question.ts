// `inspect`, `fit`, `risk`, `optimize`, `backtest` and `test-var`: their flags are a request's options.
import { type Question, SOURCE } from "@tailfolio/portfolio/request";
import { formatInspection } from "@tailfolio/report";
import type { Command } from "commander";
import { addFlags } from "../flags/from-fields.js";
import { deliver, print, withFlags } from "../output.js";
import { ask, inspect, requestOf } from "../request/ask.js";
import { fieldsFor } from "../request/options.js";

export function configure(command: Command): void {
  const question = command.name() as Question;
  const uses = addFlags(
    command,
    fieldsFor(question).filter(({ key }) => !Object.hasOwn(SOURCE, key)),
  );
  command.argument("[file...]", SOURCE.files.description).action(async (files: string[]) => {
    const asking = requestOf(question, { uses: [["files", files], ...uses] });
    const { json, out, excel, parquet, notes = false } = asking.host;
    if (question !== "inspect")
      return ask(asking, (result) => deliver(withFlags(result), { json, out, excel, parquet, notes }));
    const result = withFlags(await inspect(asking));
    await print(result, { json, notes: true }, () => formatInspection(result));
  });
}
