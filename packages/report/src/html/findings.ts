// A result's findings on its page: the warnings at the top, and the rest in a section of their own.
import type { WindowResult } from "../results.js";
import { type Content, type Section, list, markup } from "./markup.js";

type Saying = Pick<WindowResult, "notes"> & Partial<Pick<WindowResult, "findings">>;

const MOST_SHOWN = 3;

export function warningCallouts({ findings = [] }: Saying): Content {
  const warnings = findings.filter(({ level }) => level === "warning");
  const more = warnings.length - MOST_SHOWN;
  return [
    warnings.slice(0, MOST_SHOWN).map(({ message }) => markup`<p class="callout warning">${message}</p>`),
    more > 0 && markup`<p>The <a href="#notes">notes</a> have ${more} more ${more === 1 ? "warning" : "warnings"}.</p>`,
  ];
}

export const notesSection = (result: Saying): Section | false =>
  result.notes.length > 0 && { title: "Notes", content: list(result.notes) };
