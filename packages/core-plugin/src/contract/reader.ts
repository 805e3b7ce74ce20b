/** A file format. */
export interface Reader {
  readonly label?: string;
}
