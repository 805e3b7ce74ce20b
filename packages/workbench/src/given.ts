/** What the server tells the page of the files and plugins that it was given. */
export interface Given {
  /** Differs each time that the server is started. */
  readonly run: string;
  readonly files: readonly { readonly name: string; readonly url: string }[];
  /** `name` is as it was typed after --plugin. */
  readonly plugins: readonly { readonly name: string; readonly url: string }[];
}
