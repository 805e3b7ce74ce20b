import type * as Hyparquet from "hyparquet";
import { InputError } from "@tailfolio/core-plugin";
import { checkLimit } from "../limits.js";
import { unlessDamaged } from "./archives.js";
import { type Grid, textOf } from "./grid.js";

/** What pandas writes of a data frame under the key "pandas". */
interface PandasMetadata {
  readonly index_columns?: readonly unknown[];
  readonly columns?: readonly { readonly field_name?: string; readonly metadata?: { readonly timezone?: string } }[];
}

/** The `try` also tells bundlers that a package may be absent. */
async function loadLibrary(): Promise<typeof Hyparquet & { compressors: Hyparquet.Compressors }> {
  try {
    const [library, { compressors }] = await Promise.all([import("hyparquet"), import("hyparquet-compressors")]);
    if (typeof library.parquetRead !== "function") throw new TypeError("A bundler left a stub in its place.");
    return { ...library, compressors };
  } catch (error) {
    throw new InputError(
      "Parquet is read by the optional packages hyparquet and hyparquet-compressors, which are not installed. Install them, or save the table as CSV.",
      { code: "unreadable-file", cause: error },
    );
  }
}

/** A Parquet file of these rows, the first of which names the columns. A column holds numbers, dates or text. */
export async function writeParquet(rows: readonly (readonly unknown[])[]): Promise<Uint8Array> {
  const { parquetWriteBuffer, schemaFromColumnData } = await import("hyparquet-writer").catch((error: unknown) => {
    const message = "Parquet is written by the optional package hyparquet-writer, which is not installed. Install it.";
    throw new InputError(message, { code: "bad-option", options: ["parquet"], cause: error });
  });
  const columnData = rows[0].map((name, j) => {
    const cells = rows.slice(1).map((row) => (row[j] === "" ? null : (row[j] ?? null)));
    const all = (test: (cell: unknown) => boolean): boolean => cells.every((cell) => cell === null || test(cell));
    const as = (convert: (cell: string) => unknown): unknown[] =>
      cells.map((cell) => (cell === null ? null : convert(String(cell))));
    if (all((cell) => typeof cell === "number")) return { name: String(name), data: cells, type: "DOUBLE" as const };
    if (all((cell) => typeof cell === "boolean")) return { name: String(name), data: cells, type: "BOOLEAN" as const };
    return all((cell) => /^\d{4}-\d\d-\d\d$/.test(String(cell)))
      ? { name: String(name), data: as((cell) => new Date(cell)), type: "TIMESTAMP" as const }
      : { name: String(name), data: as(String), type: "STRING" as const };
  });
  // A date is in no time zone, so that it joins with a data frame's own index.
  const logical = { type: "TIMESTAMP", isAdjustedToUTC: false, unit: "MILLIS" } as const;
  const schema = schemaFromColumnData({ columnData }).map(({ converted_type, ...element }) =>
    converted_type === "TIMESTAMP_MILLIS" ? { ...element, logical_type: logical } : { ...element, converted_type },
  );
  return new Uint8Array(
    parquetWriteBuffer({ columnData: columnData.map(({ name, data }) => ({ name, data })), schema }),
  );
}

/** The columns of a data frame, with pandas' index first. */
export async function readParquet(bytes: Uint8Array): Promise<Grid> {
  checkLimit("documentBytes", bytes.length);
  const { parquetMetadata, parquetSchema, parquetRead, compressors } = await loadLibrary();
  return unlessDamaged("Parquet file", async () => {
    const file = bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length) as ArrayBuffer;
    const metadata = parquetMetadata(file);
    const fields = parquetSchema(metadata).children.map(({ element }) => element.name);
    const length = Number(metadata.num_rows);
    checkLimit("rows", length);
    checkLimit("cells", length * fields.length);
    const pandas = JSON.parse(
      metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value ?? "{}",
    ) as PandasMetadata;
    const index = fields.filter((field) => pandas.index_columns?.includes(field));
    const names = [...index, ...fields.filter((field) => !index.includes(field))];
    const columns = new Map(names.map((name) => [name, new Array<unknown>(length)]));
    await parquetRead({
      ...{ file, metadata, compressors },
      onChunk({ columnName, columnData, rowStart }) {
        const zone = pandas.columns?.find(({ field_name }) => field_name === columnName)?.metadata?.timezone;
        const [column, stamp] = [columns.get(columnName) ?? [], stampsIn(zone)];
        for (let t = 0; t < columnData.length; t++) {
          const cell: unknown = columnData[t];
          column[rowStart + t] = cell instanceof Date ? stamp(cell) : typeof cell === "bigint" ? Number(cell) : cell;
        }
      },
    });
    return gridOfColumns(
      names.map((name) => name.replace(/^__index_level_\d+__$/, "")),
      [...columns.values()],
      length,
    );
  });
}

/** Parquet keeps instants in UTC. A price belongs to the day of its own zone, which pandas records. */
function stampsIn(zone: string | undefined): (instant: Date) => string {
  const offset = /^([-+]\d\d):(\d\d)$/.exec(zone ?? "");
  const shift = offset ? 60_000 * (60 * +offset[1] + (offset[1][0] === "-" ? -1 : 1) * +offset[2]) : 0;
  // Swedish dates are written as ISO's are.
  const local =
    zone && !offset
      ? new Intl.DateTimeFormat("sv-SE", { timeZone: zone, dateStyle: "short", timeStyle: "medium" })
      : undefined;
  const known = new Map<number, string>();
  return (instant) => {
    const time = instant.getTime();
    if (!known.has(time)) {
      const text = local?.format(time) ?? new Date(time + shift).toISOString().slice(0, 19).replace("T", " ");
      known.set(time, text.replace(" 00:00:00", ""));
    }
    return known.get(time) as string;
  };
}

function gridOfColumns(names: readonly string[], columns: readonly (readonly unknown[])[], length: number): Grid {
  const cell = (row: number, column: number): unknown => (row === 0 ? names[column] : columns[column]?.[row - 1]);
  return {
    rows: length + 1,
    width: (row) => (row <= length ? names.length : 0),
    text: (row, column) => textOf(cell(row, column)),
    plainNumber(row, column) {
      const value = cell(row, column);
      return typeof value === "number" && Number.isFinite(value) ? value : NaN;
    },
    isTyped: (row, column) => typeof cell(row, column) === "number",
  };
}
