// From the rows of the editors of bounds, groups and sums to the request's limits.
import { InputError, suggest } from "@tailfolio/core-plugin";
import { LIMIT_KINDS, type LimitKind, type LimitRow, type Work, isBlank } from "../work.js";
import type { Draft } from "./draft.js";
import { readNumber } from "./typed.js";

export function knownAsset(typed: string, assets: readonly string[]): string {
  const asset = typed.trim();
  if (assets.includes(asset)) return asset;
  throw new InputError(
    asset === "" ? "Name an asset." : `The data has no prices of "${asset}". ${suggest(asset, assets)}`,
  );
}

function rangeOf(row: LimitRow): { min?: number; max?: number } {
  const [min, max] = [row.min, row.max].map((text) => (text.trim() === "" ? undefined : readNumber(text, true)));
  if (min === undefined && max === undefined) throw new InputError("Give a least or a most, such as 30%.");
  if ((min ?? -Infinity) > (max ?? Infinity)) throw new InputError("The least is above the most.");
  return { min, max };
}

function limitOf(
  kind: LimitKind,
  row: LimitRow,
  index: number,
  assets: readonly string[],
): [name: string, limit: object] {
  if (kind === "bounds") return [knownAsset(row.name, assets), rangeOf(row)];
  const terms = row.terms.filter((term) => !isBlank(term));
  const members = terms.map(({ asset }) => knownAsset(asset, assets));
  if (members.length === 0) throw new InputError("Name the assets that it limits.");
  if (new Set(members).size < members.length) throw new InputError("An asset is named twice.");
  const name = row.name.trim() || String(index + 1);
  if (kind === "groups") return [name, { assets: members, ...rangeOf(row) }];
  const coefficients = Object.fromEntries(terms.map(({ amount }, k) => [members[k], readNumber(amount.trim() || "1")]));
  return [name, { name: row.name.trim() || undefined, coefficients, ...rangeOf(row) }];
}

export function addLimits(draft: Draft, { limits, limitRows = {} }: Work, assets: readonly string[]): void {
  draft.form("limits", limits);
  for (const kind of LIMIT_KINDS) {
    const named = new Map<string, object>();
    for (const [k, row] of (limitRows[kind] ?? []).entries()) {
      if (`${row.name}${row.min}${row.max}`.trim() === "" && row.terms.every(isBlank)) continue;
      draft.at(`limitRows.${kind}.${k}`, () => {
        const [name, limit] = limitOf(kind, row, k, assets);
        if (named.has(name)) throw new InputError(`${name} has a limit already.`);
        named.set(name, limit);
      });
    }
    if (named.size > 0)
      draft.add(`limits.${kind}`, JSON.stringify(kind === "linear" ? [...named.values()] : Object.fromEntries(named)));
  }
}
