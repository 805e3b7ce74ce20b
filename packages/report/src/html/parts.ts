// A report in pieces, for a page that shows it among its own things.
import type { AnyResult } from "../results.js";
import { type Page, markup } from "./markup.js";
import { testVarPage } from "./desk.js";
import { fitPage } from "./fit-page.js";
import { optimizePage } from "./one-window.js";
import { riskPage } from "./risk-page.js";
import { studyPage } from "./study.js";
import { STYLE } from "./style.js";

/** Titles and leads are plain text. The others are HTML, in which every name is escaped. */
export interface PageParts {
  readonly title: string;
  /** The first paragraph of `summary`. */
  readonly headline: string;
  readonly summary: string;
  readonly sections: readonly {
    readonly id: string;
    readonly title: string;
    readonly lead?: string;
    readonly html: string;
  }[];
}

export function pageParts(result: AnyResult): PageParts {
  const { title, summary, sections } = pageOf(result);
  return {
    title,
    headline: markup`${Array.isArray(summary) ? summary[0] : summary}`.html,
    summary: markup`${summary}`.html,
    sections: sections
      .flatMap((section) => section || [])
      .map(({ title, lead, content }) => ({
        id: title.toLowerCase().replace(/\W+/g, "-"),
        title,
        lead,
        html: markup`${content}`.html,
      })),
  };
}

/** What the parts need. The script draws the charts inside any element that sends a bubbling `tailfolio-draw` event. */
export async function pageAssets(): Promise<{ readonly script: string; readonly style: string }> {
  return { script: (await import("../generated/page-script.js")).pageScript, style: STYLE };
}

function pageOf(result: AnyResult): Page {
  switch (result.command) {
    case "fit":
      return fitPage(result);
    case "risk":
      return riskPage(result);
    case "test-var":
      return testVarPage(result);
    case "optimize":
      return optimizePage(result);
    case "backtest":
      return studyPage(result);
  }
}
