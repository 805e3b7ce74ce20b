import type { Result } from "../results.js";
import { fitPage } from "./fit-page.js";
import { Markup, type Page, markup } from "./markup.js";
import { optimizePage } from "./one-window.js";
import { riskPage } from "./risk-page.js";
import { studyPage } from "./study.js";
import { STYLE } from "./style.js";

/** The browser itself then refuses every request, so the page is sure to work offline and to tell nobody. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** A result as one HTML file that needs no other. The same result gives the same bytes. */
export async function renderPage(result: Result): Promise<string> {
  const { pageScript } = await import("../generated/page-script.js");
  const page = pageOf(result);
  const sections = page.sections
    .flatMap((section) => section || [])
    .map((section) => ({ ...section, id: section.title.toLowerCase().replace(/\W+/g, "-") }));
  const bodies = sections.map(
    ({ id, title, lead, content }) =>
      markup`<section id="${id}"><h2>${title}</h2>${lead && markup`<p class="lead">${lead}</p>`}${content}</section>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${page.title} · Tailfolio</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header><p class="brand">Tailfolio</p><h1>${page.title}</h1>${page.summary}</header>
<nav>${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
<main>
<noscript><p class="callout warning">The charts need JavaScript. Open this file in a browser to see them.</p></noscript>
${bodies}</main>
<script>${new Markup(pageScript)}</script>
</body>
</html>
`.html;
}

function pageOf(result: Result): Page {
  switch (result.command) {
    case "fit":
      return fitPage(result);
    case "risk":
      return riskPage(result);
    case "optimize":
      return optimizePage(result);
    case "backtest":
      return studyPage(result);
  }
}
