import type { Vector } from "@tailfolio/core-linalg";
import { InputError, suggest } from "@tailfolio/core-plugin";

type Table = Readonly<Record<string, number>>;

/** From a table that must cover every asset. It may cover more, since a window of a backtest may lack some. */
export function forEveryAsset(table: Table, assets: readonly string[], what: string): Vector {
  const missing = assets.find((asset) => !Object.hasOwn(table, asset));
  if (missing === undefined) return Float64Array.from(assets, (asset) => table[asset]);
  throw new InputError(
    `The ${what} leave out ${missing}. Give a value for every asset, or leave that asset out of the data.`,
  );
}

export function refuseUnknownAssets(table: Table, assets: readonly string[], what: string): void {
  const unknown = Object.keys(table).find((name) => !assets.includes(name));
  if (unknown !== undefined)
    throw new InputError(`The ${what} name "${unknown}", which is not among the assets. ${suggest(unknown, assets)}`);
}
