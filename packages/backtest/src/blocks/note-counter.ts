import type { NoteCount } from "./job.js";

/** Counts the windows in which each note was given. */
export class NoteCounter {
  readonly #notes = new Map<string, { windows: number; last: number }>();

  /** The `note` function for the window that ends at row `end`. */
  at(end: number): (message: string) => void {
    return (message) => {
      const { windows = 0, last = -1 } = this.#notes.get(String(message)) ?? {};
      if (last !== end) this.#notes.set(String(message), { windows: windows + 1, last: end });
    };
  }

  counts(): NoteCount[] {
    return [...this.#notes].map(([message, { windows }]) => [message, windows]);
  }
}
