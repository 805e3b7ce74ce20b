// Where the files that a request names come from, and what reads them.
import type { Note, Registry } from "@tailfolio/core-plugin";
import type { LoadedReturns, ReadExtensions, ReadOptions, Source } from "@tailfolio/data";

/** The disk, or the files that were dropped on a page. */
export interface Files {
  exists(path: string): boolean;
  source(path: string): Promise<Source>;
  /** The keys at the top of a YAML or JSON file. `what` names it in a refusal. */
  document(path: string, what: string): Record<string, unknown> | Promise<Record<string, unknown>>;
  returns(paths: readonly string[], options: ReadOptions, extensions: ReadExtensions): Promise<LoadedReturns>;
}

/** What is known while the files of one request are read. */
export interface Loading {
  readonly request: Readonly<Record<string, unknown>>;
  readonly files: Files;
  readonly registry: Registry;
  readonly readOptions: ReadOptions;
  readonly extensions: ReadExtensions;
  readonly note: Note;
  /** The request's own data, read anew with some of its options changed. */
  read(changes?: ReadOptions): Promise<LoadedReturns>;
  /** The data that the answer will be about. */
  table(): Promise<LoadedReturns>;
  /** Puts another in its place, as with side data added. */
  replaceTable(table: LoadedReturns): void;
}

/** From each use of the option `key`, a value or a path, to the library's options that they stand for. */
export type Loader = (uses: readonly never[], loading: Loading, key: string) => Promise<object>;
