import { type About, type Finding, type Note, finding, said } from "@tailfolio/core-plugin";

export type { Note };

/** Reports data that cannot be used. It throws, unless the files are only being inspected. */
export type Refuse = (message: string, about?: About) => void;

/** What a reader tells of its work. */
export interface Remarks {
  /** Every guess that was made and every change to the data, each with the option that overrides it. */
  readonly notes: string[];
  /** The same as data, with the warnings first. */
  readonly findings: Finding[];
}

/** For a note that says how something was read, and which options would have it read otherwise. */
export function info(code: string, ...options: string[]): About {
  return { code, level: "info", options };
}

/** "A, B, C and 4 more". */
export function listOf(items: readonly string[], most = 6): string {
  if (items.length > most) return `${items.slice(0, most).join(", ")} and ${items.length - most} more`;
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A cell's text for a message: quoted, short and free of control characters. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** Gathers notes, and says once what holds for many files. */
export class Notes {
  readonly #entries = new Map<string, { about: About; files: Set<string>; assets: Set<string> }>();

  /** @param remedy Changes the options that the notes name. */
  constructor(private readonly remedy: (about: About) => About = (about) => about) {}

  readonly general: Note = this.about("");

  about(file: string): Note {
    return (message, about = {}) => {
      const entry = this.#entries.get(message) ?? { about, files: new Set(), assets: new Set() };
      if (file !== "") entry.files.add(file);
      for (const asset of about.assets ?? []) entry.assets.add(asset);
      this.#entries.set(message, entry);
    };
  }

  said(): Remarks {
    return said(
      [...this.#entries].map(([message, { about, files, assets }]) =>
        finding(files.size > 0 ? `${listOf([...files], 3)}: ${message}` : message, {
          ...this.remedy(about),
          assets: [...assets],
        }),
      ),
    );
  }

  list(): string[] {
    return this.said().notes;
  }
}
