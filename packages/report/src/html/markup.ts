// The page's building blocks. Text is escaped unless it is already Markup, so no name can become an element.
import type { ChartSpec } from "../page/specs.js";
import type { Table } from "../tables/table.js";
import { printable } from "../terminal/text.js";
import { GLOSSARY } from "./glossary.js";

export class Markup {
  constructor(readonly html: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function htmlOf(content: Content): string {
  if (content instanceof Markup) return content.html;
  if (content === false || content === undefined) return "";
  if (Array.isArray(content)) return content.map(htmlOf).join("");
  return String(content)
    .replace(/[&<>"]/g, (character) => ENTITIES[character])
    .replace(/[^\P{Cc}\n]/gu, printable);
}

export function markup(strings: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(strings.reduce((html, text, k) => html + htmlOf(contents[k - 1]) + text));
}

export interface Section {
  readonly title: string;
  /** How to read it. */
  readonly lead?: string;
  readonly content: Content;
}

/** What a kind of result puts on the page. Absent sections are dropped. */
export interface Page {
  readonly title: string;
  readonly summary: Content;
  readonly sections: readonly (Section | false | undefined)[];
}

export const paragraph = (text: string): Markup => markup`<p>${text}</p>`;
export const list = (items: readonly Content[]): Content =>
  items.length > 0 && markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;
export const folded = (summary: string, content: Content): Markup =>
  markup`<details><summary>${summary}</summary>${content}</details>`;
export const facts = (entries: readonly (readonly [term: string, value: Content])[]): Markup =>
  markup`<dl>${entries.map(([term, value]) => markup`<dt>${term}</dt><dd>${value}</dd>`)}</dl>`;

/** A longer table scrolls within the page. */
const MOST_ROWS = 40;

/** A cell that is Markup brings its own `td`. The row named `emphasised` is set off from the others. */
export function table({ title, header, rows, footer }: Table<string | Markup>, emphasised?: string): Content {
  if (rows.length === 0) return false;
  const heads = header.map((name, j) => {
    const hint = j > 0 && GLOSSARY.has(name) && markup` title="${GLOSSARY.get(name)}"`;
    const isSortable = name !== "" && rows.length > 1;
    return markup`<th scope="col"${hint}>${isSortable ? markup`<button>${name}</button>` : name}</th>`;
  });
  const body = rows.map(([name, ...cells]) => {
    const figures = cells.map((cell) => (cell instanceof Markup ? cell : markup`<td>${cell}</td>`));
    return markup`<tr${name === emphasised && markup` class="emphasised"`}><th scope="row">${name}</th>${figures}</tr>`;
  });
  return [
    title !== undefined && markup`<h3>${title}</h3>`,
    markup`<div class="scroll${rows.length > MOST_ROWS && " tall"}"><table><thead><tr>${heads}</tr></thead><tbody>${body}</tbody></table></div>`,
    footer !== undefined && paragraph(footer),
  ];
}

/** A cell shaded by `strength`, from -1 (bad) through 0 (plain) to 1 (good). */
export function shadedCell(text: string, strength: number, hint?: string): Markup {
  const opacity = 0.6 * Math.min(1, Math.abs(strength) || 0);
  const colour = `rgb(var(${strength < 0 ? "--bad" : "--good"})/${opacity.toFixed(2)})`;
  return markup`<td style="background:${colour}"${hint !== undefined && markup` title="${hint}"`}>${text}</td>`;
}

export function chart(label: string, spec: ChartSpec): Markup {
  const json = new Markup(JSON.stringify(spec).replaceAll("<", "\\u003c"));
  return markup`<figure class="chart" aria-label="${label}"><script type="application/json">${json}</script></figure>`;
}

/** One panel at a time, chosen from a list. */
export function picker(label: string, panels: readonly (readonly [name: string, content: Content])[]): Markup {
  const options = panels.map(([name]) => markup`<option>${name}</option>`);
  const bodies = panels.map(([, content], k) => markup`<div class="panel"${k > 0 && " hidden"}>${content}</div>`);
  return markup`<div class="picker"><label>${label} <select>${options}</select></label>${bodies}</div>`;
}
