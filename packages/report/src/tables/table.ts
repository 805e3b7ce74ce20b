/** What the terminal and the page both show. The first column names the row, and the others hold figures. */
export interface Table<Cell = string> {
  readonly title?: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  readonly footer?: string;
}
