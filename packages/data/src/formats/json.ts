import { InputError, messageOf } from "@tailfolio/core-plugin";
import { checkLimit } from "../limits.js";
import { looksLikeDate } from "../table/date-spellings.js";

type Fields = Readonly<Record<string, unknown>>;

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);
const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !isList(value) && !(value instanceof Date);

/** One JSON document, or one on each line. */
export function parseJson(bytes: Uint8Array): unknown {
  checkLimit("documentBytes", bytes.length);
  const text = new TextDecoder().decode(bytes).trim();
  // Python writes NaN where JSON has null.
  const parse = (part: string): unknown => JSON.parse(part.replace(/([:,[]\s*)NaN(?=\s*[,\]}])/g, "$1null"));
  try {
    return /^\{.*\}\s*\n\s*\{/.test(text) ? text.split(/\s*\n\s*/).map(parse) : parse(text);
  } catch (error) {
    throw new InputError(
      `This is not valid JSON (${messageOf(error).replace(/\s+/g, " ")}). Repair it, or export the table as CSV.`,
      { code: "unreadable-file" },
    );
  }
}

/** Rows of cells, with the header first, from any of the usual ways to hold a table in arrays and objects. */
export function rowsOf(data: unknown): ArrayLike<unknown>[] {
  if (isList(data)) {
    const items = Array.from(data);
    if (items.some(isFields)) return rowsOfRecords(items.filter(isFields));
    return items.map((item) => (isList(item) ? item : [item]));
  }
  if (!isFields(data))
    throw new InputError("This is not a table. Give rows, records, or an object of columns.", {
      code: "unreadable-file",
    });
  const { columns, index, data: body } = data;
  if (Array.isArray(columns) && Array.isArray(body)) {
    const rows = rowsOf(body);
    if (!Array.isArray(index)) return [columns, ...rows];
    return [["", ...columns], ...rows.map((row, t) => [index[t], ...Array.from(row)])];
  }
  const entries = Object.entries(data);
  const tables = entries.filter(([, value]) => Array.isArray(value) && (isFields(value[0]) || isList(value[0])));
  if (tables.length > 1 && tables.every(([, records]) => isFields((records as unknown[])[0])))
    return rowsOf(
      tables.flatMap(([ticker, records]) => (records as Fields[]).map((record) => ({ ticker, ...record }))),
    );
  if (tables.length === 1) return rowsOf(tables[0][1]);
  const lists = entries.filter((entry): entry is [string, ArrayLike<unknown>] => isList(entry[1]));
  if (lists.length > 0) return rowsOfColumns(lists);
  if (isKeyedByDate(data))
    return rowsOf(entries.map(([date, row]) => (isFields(row) ? { "": date, ...row } : { "": date, value: row })));
  const inner = entries.filter((entry): entry is [string, Fields] => isFields(entry[1]));
  const series = inner.filter(([, value]) => isKeyedByDate(value) && !Object.values(value).some(isFields));
  if (series.length > 0) {
    const dates = [...new Set(series.flatMap(([, values]) => Object.keys(values)))];
    return [["", ...series.map(([name]) => name)], ...dates.map((date) => [date, ...series.map(([, by]) => by[date])])];
  }
  return rowsOf((inner.find(([, value]) => isKeyedByDate(value)) ?? inner.at(-1))?.[1]);
}

function isKeyedByDate(fields: Fields): boolean {
  const keys = Object.keys(fields);
  return keys.length > 0 && keys.slice(0, 5).every((key) => looksLikeDate(key) || /^\d+$/.test(key));
}

function rowsOfRecords(records: readonly Fields[]): unknown[][] {
  const names = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) names.add(name);
  checkLimit("cells", names.size * records.length);
  const header = [...names];
  return [
    header,
    ...records.map((record) => header.map((name) => (Object.hasOwn(record, name) ? record[name] : null))),
  ];
}

function rowsOfColumns(columns: readonly [string, ArrayLike<unknown>][]): unknown[][] {
  const [firstName, { length }] = columns[0];
  const uneven = columns.find(([, values]) => values.length !== length);
  if (uneven) {
    throw new InputError(
      `${firstName} has ${length} values, but ${uneven[0]} has ${uneven[1].length}. Put null where a value is missing.`,
      { code: "unreadable-file" },
    );
  }
  return [columns.map(([name]) => name), ...Array.from({ length }, (_, t) => columns.map(([, values]) => values[t]))];
}
