/** What the server tells the page of the files and plugins that it was given. */
export interface Given {
  /** Changes with the files' names and contents. */
  readonly digest: string;
  readonly files: readonly { readonly name: string; readonly url: string }[];
  /** `name` is as it was typed after --plugin. */
  readonly plugins: readonly { readonly name: string; readonly url: string }[];
}
