// The positions that were typed, pasted or dropped.
import { type Registry, suggest } from "@tailfolio/core-plugin";
import { type LoadedReturns, readHoldings } from "@tailfolio/data";
import type { Account } from "../work.js";
import { FieldError } from "./failure.js";
import { type Settings, readNumber } from "./read-form.js";

/** The library's `holdings` and `cash`, or its `weights` and `value`. */
export function readAccount({ unit, positions, cash, value }: Account, assets: readonly string[]): Settings {
  const amounts = new Map<string, number>();
  positions.forEach(({ asset: typed, amount }, k) => {
    const [field, asset] = [`account.positions.${k}`, typed.trim()];
    if (asset === "" && amount.trim() === "") return;
    if (!assets.includes(asset))
      throw new FieldError(field, `The data has no prices of "${asset}". ${suggest(asset, assets)}`);
    amounts.set(asset, (amounts.get(asset) ?? 0) + readNumber(field, amount));
  });
  const table = amounts.size > 0 ? Object.fromEntries(amounts) : undefined;
  const optional = (field: string, text: string): number | undefined =>
    text.trim() === "" ? undefined : readNumber(field, text);
  return unit === "shares"
    ? { holdings: table, cash: optional("account.cash", cash) }
    : { weights: table, value: optional("account.value", value) };
}

export interface ImportedPositions extends Pick<Account, "positions"> {
  readonly cash?: string;
  readonly notes: readonly string[];
}

const BARE_LINE = /^\s*"?([^\s",;:]+)"?[\s,;:=]+([+-]?\d+(?:\.\d+)?)\s*,?$/;

/** A broker's table, or lines of a name and a number, as YAML and JSON have them too. */
export async function importPositions(
  name: string,
  content: Blob,
  table: LoadedReturns,
  registry: Registry,
): Promise<ImportedPositions> {
  const { assets } = table.returns;
  const text = await content.text();
  const lines = text.replace(/^\s*\{(.*)\}\s*$/s, (_, inner: string) => inner.replaceAll(",", "\n")).split(/\r?\n/);
  const bare = lines.filter((line) => line.trim() !== "").map((line) => BARE_LINE.exec(line));
  if (bare.length > 0 && bare.every((match) => match !== null)) {
    const all = bare.map(([, asset, amount]) => ({ asset, amount }));
    const cash = all.find(({ asset }) => /^cash$/i.test(asset) && !assets.includes(asset));
    return { positions: all.filter((position) => position !== cash), cash: cash?.amount, notes: [] };
  }
  const source = { name, content: new Uint8Array(await content.arrayBuffer()) };
  const read = await readHoldings(
    source,
    { assets, currency: table.currency },
    { readers: registry.definitions("readers") },
  );
  const positions = Object.entries(read.shares).map(([asset, shares]) => ({ asset, amount: String(shares) }));
  return { positions, cash: read.cash?.toString(), notes: read.notes };
}
