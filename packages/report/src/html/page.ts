import type { AnyResult } from "../results.js";
import { warningCallouts } from "./findings.js";
import { Markup, markup } from "./markup.js";
import { pageAssets, pageParts } from "./parts.js";

/** The browser itself then refuses every request, so the page is sure to work offline and to tell nobody. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** A result as one HTML file that needs no other. The same result gives the same bytes. */
export async function renderPage(result: AnyResult): Promise<string> {
  const { script, style } = await pageAssets();
  const { sections, ...page } = pageParts(result);
  const bodies = sections.map(
    ({ id, title, lead, html }) =>
      markup`<section id="${id}"><h2>${title}</h2>${lead && markup`<p class="lead">${lead}</p>`}${new Markup(html)}</section>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${page.title} · Tailfolio</title>
<link rel="icon" href="data:,">
<style>${new Markup(style)}</style>
</head>
<body>
<header><p class="brand">Tailfolio</p><h1>${page.title}</h1>${new Markup(page.summary)}${warningCallouts(result)}</header>
<nav>${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
<main>
<noscript><p class="callout warning">The charts need JavaScript. Open this file in a browser to see them.</p></noscript>
${bodies}</main>
<script>${new Markup(script)}</script>
</body>
</html>
`.html;
}
