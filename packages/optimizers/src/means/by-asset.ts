import type { Vector } from "@tailfolio/core-linalg";
import { type Context, InputError, suggest } from "@tailfolio/core-plugin";

type Table = Readonly<Record<string, number>>;

/** From a table that must cover every asset. It may cover more, since a window of a backtest may lack some. */
export function forEveryAsset(table: Table, assets: readonly string[], what: string): Vector {
  const missing = assets.find((asset) => !Object.hasOwn(table, asset));
  if (missing === undefined) return Float64Array.from(assets, (asset) => table[asset]);
  throw new InputError(
    `The ${what} leave out ${missing}. Give a value for every asset, or leave that asset out of the data.`,
    { code: "bad-option", assets: [missing] },
  );
}

/**
 * The table's names that this window lacks, each with a note.
 * @throws InputError for a name that is in no window of the data.
 */
export function absentAssets(table: Table, assets: readonly string[], what: string, context?: Context): string[] {
  const known = context?.universe ?? assets;
  const absent = Object.keys(table).filter((name) => !assets.includes(name));
  for (const name of absent) {
    if (!known.includes(name))
      throw new InputError(`The ${what} name "${name}", which is not among the assets. ${suggest(name, known)}`, {
        code: "unknown-asset",
        assets: [name],
      });
    context?.note(`The ${what} on ${name} are skipped where the window lacks it.`, {
      code: "left-out",
      assets: [name],
    });
  }
  return absent;
}
