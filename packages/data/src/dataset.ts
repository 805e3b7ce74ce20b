import { InputError, reworded, suggest } from "@tailfolio/core-plugin";
import { knownCurrency } from "./currency/convert.js";
import { optionsOfFile } from "./file-options.js";
import type { Grid } from "./formats/grid.js";
import { type ReadExtensions, openGrid } from "./formats/open.js";
import { type Note, type Notes, type Refuse, info, listOf } from "./notes.js";
import type { FileOptions, ReadOptions } from "./options.js";
import { type Contents, detectContents } from "./series/contents.js";
import { type Panel, joinPanels, keepAssets, withAssetName } from "./series/panel.js";
import type { Dataset } from "./series/to-returns.js";
import { type Reading, type Reshape, readTable } from "./table/read-table.js";

/** A file's contents. Its name appears in notes and names an asset that the file itself does not. */
export interface Source {
  readonly name: string;
  readonly content: string | Uint8Array;
}

export type NamedReading = Reading & {
  readonly file: string;
  /** The options that were given for this file alone. */
  readonly own?: FileOptions;
};

export const refuseInput: Refuse = (message, about) => {
  throw new InputError(message, about);
};

export const baseName = (path: string): string => path.replace(/^.*[\\/]/, "");
const withoutExtension = (path: string): string =>
  path.replace(/(\.(csv|tsv|txt|dat|jsonl?|xls[xmb]?|ods|gz|zip|parquet|feather|arrow))+$/i, "");

export function withFileName(file: string, error: unknown): unknown {
  return file === "" ? error : reworded(error, (message) => `${file}: ${message}`);
}

export function readGrid(
  grid: Grid,
  file: string,
  options: ReadOptions,
  notes: Notes,
  note: Note = file === "" ? notes.general : notes.about(file),
): NamedReading {
  const { panel, caption } = readTable(grid, withoutExtension(file) || "ASSET1", options, note);
  const flaws = panel.flaws.map((flaw) => (file === "" ? flaw : { ...flaw, message: `${file}: ${flaw.message}` }));
  return { panel: { ...panel, flaws }, caption, file };
}

/** Reads one file after another, so that only one is in memory as text. */
export async function readSources(
  names: readonly string[],
  load: (index: number) => Promise<Source["content"]> | Source["content"],
  options: ReadOptions,
  notes: Notes,
  extensions: ReadExtensions = {},
  reshape?: Reshape,
): Promise<NamedReading[]> {
  if (names.length === 0)
    throw new InputError("No file was given. Name at least one file of prices or returns.", { code: "bad-option" });
  const areDistinct = new Set(names.map(baseName)).size === new Set(names).size;
  const readings: NamedReading[] = [];
  for (const [index, name] of names.entries()) {
    const file = areDistinct ? baseName(name) : name;
    const own = optionsOfFile(name, options);
    const content = await load(index);
    try {
      const cells = await openGrid(name, content, { ...options, ...own }, extensions, notes.about(file));
      const { grid, options: usual } = reshape && !namesColumns(own) ? reshape(cells) : { grid: cells };
      const reading = readGrid(grid, file, { ...options, ...usual, ...own }, notes);
      readings.push({ ...reading, panel: withGivenFacts(reading.panel, own), own });
    } catch (error) {
      throw withFileName(file, error);
    }
  }
  return readings;
}

const namesColumns = (own: FileOptions): boolean =>
  [own.layout, own.column, own.assetColumn, own.dateColumn, own.headerRow].some((given) => given !== undefined);

/** What the user says of a file's assets stands before what the file says. */
function withGivenFacts(read: Panel, { asset, currency, dividends }: FileOptions): Panel {
  if (asset !== undefined && read.assets.length > 1) {
    throw new InputError(
      `It has ${read.assets.length} assets (${listOf(read.assets, 3)}), so they cannot all be named ${asset}. Choose one column, or rename the columns.`,
      { code: "bad-option", options: ["fileOptions"] },
    );
  }
  const panel = asset === undefined ? read : withAssetName(read, asset);
  if (currency === undefined && dividends === undefined) return panel;
  const given = { ...(currency && { currency: knownCurrency(currency, "fileOptions") }), dividendChoice: dividends };
  return { ...panel, facts: new Map(panel.assets.map((name) => [name, { ...panel.facts.get(name), ...given }])) };
}

/** Picks the assets, finds out what each file holds, and joins the files on their dates. */
export function assemble(files: readonly NamedReading[], options: ReadOptions, notes: Notes, refuse: Refuse): Dataset {
  const readings = nameAfterFiles(files);
  const wanted = chooseAssets([...new Set(readings.flatMap(({ panel }) => panel.assets))], options.assets);
  const isWanted = new Set(wanted);
  const contents = new Map<string, Contents>();
  const holders = { prices: [] as string[], returns: [] as string[] };
  const panels = readings.flatMap(({ panel, caption, file, own }): Panel[] => {
    const chosen = panel.assets.flatMap((asset, j) => (isWanted.has(asset) ? [j] : []));
    if (chosen.length === 0) return [];
    const note = file === "" ? notes.general : notes.about(file);
    let found: Contents;
    try {
      found = detectContents(panel, chosen, `${baseName(file)}\n${caption}`, { ...options, ...own }, note, refuse);
      if (chosen.some((j) => panel.facts.get(panel.assets[j])?.intraday)) {
        if (found.input !== "prices")
          throw new InputError("There are several returns a day. Give intraday prices, or one return for each day.", {
            code: "mixed-frequencies",
          });
        note(
          "The prices are intraday, so the last price of each day was taken. The time zone says where a day ends.",
          info("frequency", "timeZone"),
        );
      }
    } catch (error) {
      throw withFileName(file, error);
    }
    holders[found.input === "prices" ? "prices" : "returns"].push(file);
    for (const asset of chosen.map((j) => panel.assets[j])) {
      const earlier = contents.get(asset) ?? found;
      if (earlier.input !== found.input || earlier.unit !== found.unit)
        throw new InputError(
          `${asset} was read differently in ${file} than before. Say what the files hold, and in which unit.`,
          { code: "ambiguous-data", options: ["input", "unit"], assets: [asset] },
        );
      contents.set(asset, found);
    }
    return [keepAssets(panel, chosen)];
  });
  if (holders.prices.length > 0 && holders.returns.length > 0) {
    throw new InputError(
      `Some files hold prices (${listOf(holders.prices, 3)}) and some returns (${listOf(holders.returns, 3)}). Give files of one kind, or say what all hold.`,
      { code: "ambiguous-data", options: ["input"] },
    );
  }
  const joined = joinPanels(panels);
  const columns = new Map(joined.assets.map((asset, j) => [asset, j]));
  const panel = keepAssets(
    joined,
    wanted.map((asset) => columns.get(asset) as number),
  );
  return { panel, contents: wanted.map((asset) => contents.get(asset) as Contents) };
}

/** Files of one column under the same heading, for the same dates, are different assets: the heading is no name. */
export function nameAfterFiles(readings: readonly NamedReading[]): readonly NamedReading[] {
  const singles = new Map<string, Panel[]>();
  for (const { panel } of readings)
    if (panel.assets.length === 1) singles.set(panel.assets[0], [...(singles.get(panel.assets[0]) ?? []), panel]);
  const overlap = (a: Panel, b: Panel): boolean =>
    a !== b && a.days[0] < b.days[b.days.length - 1] && b.days[0] < a.days[a.days.length - 1];
  const generic = new Set(
    [...singles].flatMap(([name, all]) => (all.some((a) => all.some((b) => overlap(a, b))) ? [name] : [])),
  );
  return readings.map((reading) => {
    const { panel, file } = reading;
    if (panel.assets.length > 1 || !generic.has(panel.assets[0]) || reading.own?.asset) return reading;
    return { ...reading, panel: withAssetName(panel, withoutExtension(file)) };
  });
}

function chooseAssets(known: readonly string[], wanted: readonly string[] | undefined): readonly string[] {
  if (!wanted) return known;
  const isKnown = new Set(known);
  const chosen = wanted.map((name) => {
    const matches = isKnown.has(name)
      ? [name]
      : known.filter((asset) => asset.toLowerCase() === name.trim().toLowerCase());
    if (matches.length !== 1)
      throw new InputError(`There is no asset "${name}". ${suggest(name, known)}`, {
        code: "unknown-asset",
        options: ["assets"],
      });
    return matches[0];
  });
  const repeated = chosen.find((asset, j) => chosen.indexOf(asset) !== j);
  if (repeated !== undefined)
    throw new InputError(`The assets include ${repeated} twice. Name it once.`, {
      code: "bad-option",
      options: ["assets"],
    });
  return chosen;
}
