/** Tells the user of a guess or a change. */
export type Note = (message: string) => void;

/** Reports data that cannot be used. It throws, unless the files are only being inspected. */
export type Refuse = (message: string) => void;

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
  readonly #files = new Map<string, string[]>();

  readonly general: Note = (message) => {
    this.#files.set(message, []);
  };

  about(file: string): Note {
    return (message) => {
      const files = this.#files.get(message) ?? [];
      if (files.at(-1) !== file) files.push(file);
      this.#files.set(message, files);
    };
  }

  list(): string[] {
    return [...this.#files].map(([message, files]) => (files.length > 0 ? `${listOf(files, 3)}: ${message}` : message));
  }
}
