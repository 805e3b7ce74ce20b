// A result as the page shows and saves it. All of it is made at once, so that no file can be of another result.
import { type OptionSpelling, findingsIn, said } from "@tailfolio/core-plugin";
import { type PageParts, type Result, pageParts, reportFiles } from "@tailfolio/report";
import { wordingOf } from "../wording.js";
import type { Work } from "../work.js";
import { type Remark, placed } from "./failure.js";
import { placeOf } from "./forms.js";
import { type Reproduction, reproductionOf } from "./reproduce.js";
import type { Request } from "./request.js";

export interface Answer {
  readonly page: PageParts;
  /** The warnings come first. */
  readonly remarks: readonly Remark[];
  readonly reproduction: Reproduction;
  /** What `--out` would write, by name. */
  readonly files: ReadonlyMap<string, Blob>;
}

/** The page lists the findings itself, with links to their fields. A study's report keeps each strategy's own. */
function forThePage(result: Result, { topic }: Request): Result {
  if (result.command !== "backtest") return { ...result, notes: [], findings: [] };
  const asField: OptionSpelling = (option) => {
    const field = placeOf(topic, option);
    return field === undefined ? "" : `see ${wordingOf(field).label}`;
  };
  const strategies = result.strategies.map((each) => ({ ...each, ...said(findingsIn(each), asField) }));
  return { ...result, ...said(findingsIn(result), asField), strategies };
}

export async function answerOf(
  result: Result,
  request: Request,
  work: Work,
  more: { plugins: readonly string[]; warnings: readonly Remark[] },
): Promise<Answer> {
  const files = [...(await reportFiles(result))].map(([name, text]) => [name, new Blob([text])] as const);
  return {
    page: pageParts(forThePage(result, request)),
    remarks: [...more.warnings, ...findingsIn(result).map((finding) => placed(finding, request.topic, work))],
    reproduction: reproductionOf(request, more.plugins),
    files: new Map(files),
  };
}
