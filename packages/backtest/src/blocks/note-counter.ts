import type { About, Note } from "@tailfolio/core-plugin";
import type { NoteCount } from "./job.js";

/** Counts the windows in which each note was given. */
export class NoteCounter {
  readonly #notes = new Map<string, { windows: number; last: number; about?: About }>();

  /** The `note` function for the window that ends at row `end`. */
  at(end: number): Note {
    return (message, about) => {
      const { windows = 0, last = -1 } = this.#notes.get(String(message)) ?? {};
      if (last !== end) this.#notes.set(String(message), { windows: windows + 1, last: end, about });
    };
  }

  counts(): NoteCount[] {
    return [...this.#notes].map(([message, { windows, about }]) =>
      about ? [message, windows, about] : [message, windows],
    );
  }
}
