// From a request that names files to the data and the options that the library's calls take.
import {
  type Finding,
  InputError,
  type OptionSchemas,
  type Registry,
  findingsIn,
  noteTo,
  said,
} from "@tailfolio/core-plugin";
import type { LoadedReturns, ReadOptions, TableData } from "@tailfolio/data";
import { tableOf } from "../window/table.js";
import { checkOption } from "./check.js";
import type { Files, Loading } from "./files.js";
import { type Table, listed, metaOf, option, pick, unchecked } from "./option.js";
import { READING } from "./parts.js";

/** Where a request's data is. The library's calls take the data itself. */
export const SOURCE = {
  files: option(
    unchecked<string | readonly string[]>(),
    'Files of prices or returns; A=FILE names its asset, and "-" is standard input',
    {
      json: { type: "string" },
      many: true,
      paths(text: string, at, isFile) {
        // In AAPL=download.csv, the path follows the asset's name.
        const cut = isFile(text)
          ? undefined
          : [...text.matchAll(/=/g)].find(({ index }) => isFile(text.slice(index + 1)));
        return cut ? text.slice(0, cut.index + 1) + at(text.slice(cut.index + 1)) : at(text);
      },
    },
  ),
  table: option(
    unchecked<TableData>(),
    "In place of files: rows of numbers, rows of objects, or an object of columns",
    {
      json: { anyOf: [{ type: "array" }, { type: "object" }] },
    },
  ),
};

export interface Host {
  readonly files: Files;
  readonly registry: Registry;
  /** What was said of the request before its files were read. */
  readonly findings?: readonly Finding[];
}

export interface LoadedRequest {
  /** Its findings say how every file was read. */
  readonly data: LoadedReturns;
  readonly options: Table;
  /** The data without `from` and `to`, where that is more and can be read again. */
  readonly history?: () => Promise<LoadedReturns>;
}

/** The paths in an option's uses are among these. */
function textsIn(value: unknown, depth = 2): string[] {
  if (typeof value === "string") return [value];
  return depth > 0 && typeof value === "object" && value
    ? Object.values(value).flatMap((each) => textsIn(each, depth - 1))
    : [];
}

/**
 * Reads the files of a request as `gather` gave it, in the order in which `shape` declares their options.
 * @throws InputError if there is no data, or a file cannot be read.
 */
export async function loadRequest(shape: OptionSchemas, request: Table, host: Host): Promise<LoadedRequest> {
  const { files, registry } = host;
  const { files: given, table: inline } = pick(SOURCE, request);
  const paths = listed(given);
  if (paths.length > 0 === (inline !== undefined))
    throw new InputError(
      inline === undefined
        ? "There is no data. Name a file of prices or returns, or list it in a study under data.files."
        : "Give the data as files or as a table, not both.",
    );
  // A mistyped figure should not wait for a large file.
  const declared = Object.entries(shape).filter(([key]) => request[key] !== undefined);
  for (const [key, schema] of declared) if (!metaOf(schema).load) checkOption(key, schema, request[key]);

  const findings = [...(host.findings ?? [])];
  const readOptions = pick(READING, request) as ReadOptions;
  const otherFiles = declared.flatMap(([key, schema]) => (metaOf(schema).load ? textsIn(request[key]) : []));
  const extensions = { readers: registry.definitions("readers"), otherFiles };
  const read = async (changes?: ReadOptions): Promise<LoadedReturns> =>
    inline === undefined
      ? files.returns(paths, { ...readOptions, ...changes }, extensions)
      : tableOf(inline, { ...readOptions, ...changes });
  let table: LoadedReturns | undefined;
  const loading: Loading = {
    ...{ request, files, registry, readOptions, extensions, read },
    note: noteTo(findings),
    table: async () => (table ??= await read()),
    replaceTable: (next) => void (table = next),
  };
  const options: Record<string, unknown> = {};
  const loaded: object[] = [];
  for (const [key, schema] of declared) {
    const { load } = metaOf(schema);
    if (load) loaded.push(await load(listed(request[key]) as never[], loading, key));
    else if (!Object.hasOwn(READING, key) && !Object.hasOwn(SOURCE, key)) options[key] = request[key];
  }
  const data = await loading.table();
  const hasMore = (readOptions.from ?? readOptions.to) !== undefined && !paths.includes("-");
  return {
    data: { ...data, ...said([...findings, ...findingsIn(data)]) },
    options: Object.assign(options, ...loaded),
    history: hasMore ? () => read({ from: undefined, to: undefined }) : undefined,
  };
}
