import type { Grid } from "../formats/grid.js";
import type { Body } from "./body.js";
import type { Header } from "./header.js";

/** A table that has been found among a file's cells. */
export interface Table {
  readonly grid: Grid;
  readonly header: Header;
  readonly body: Body;
  readonly dateColumn?: number;
  readonly timeColumn?: number;
}
