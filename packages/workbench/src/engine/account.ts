// The account: rows that were typed, and statements, which go to the library as the files that they are.
import { InputError } from "@tailfolio/core-plugin";
import { type Book, symbolMatcher } from "@tailfolio/data";
import { type Account, type Position, type Work, filesFor, isBlank, isFilled, unitOf } from "../work.js";
import { type Draft, tableText } from "./draft.js";
import { failureAt } from "./failure.js";
import { fieldOf } from "./forms.js";
import { knownAsset } from "./limit-rows.js";
import { numberIn, readNumber } from "./typed.js";

/** Weights whose absolute values sum to more than this are shares or per cent. */
const MOST_GROSS = 20;

const grossOf = (amounts: readonly number[]): number => amounts.reduce((sum, amount) => sum + Math.abs(amount), 0);

function typedAmounts(draft: Draft, work: Work, assets: readonly string[]): Record<string, number> {
  const isWeights = unitOf(work) === "weights";
  const rows = [...work.account.positions.entries()].filter(([, position]) => !isBlank(position));
  // The library finds the assets of shares by itself, and names all that it lacks; but a bad amount keeps it from being asked.
  const isAsked = rows.every(([, { asset, amount }]) => isFilled(asset) && Number.isFinite(numberIn(amount)));
  const match = symbolMatcher(assets);
  const amounts = new Map<string, number>();
  for (const [k, { asset: typed, amount }] of rows)
    draft.at(`account.positions.${k}`, () => {
      const found = match(typed.trim()) ?? match.loosely(typed.trim());
      const asset = isWeights || !isAsked ? knownAsset(found ?? typed, assets) : typed.trim();
      amounts.set(asset, Number(((amounts.get(asset) ?? 0) + readNumber(amount, isWeights)).toPrecision(15)));
    });
  return Object.fromEntries(amounts);
}

export function addAccount(draft: Draft, work: Work, assets: readonly string[]): void {
  const { cash, value, options = {} } = work.account;
  const amounts = typedAmounts(draft, work, assets);
  const hasRows = Object.keys(amounts).length > 0;
  if (unitOf(work) === "weights") {
    const gross = grossOf(Object.values(amounts));
    const remedy = "Write a weight as 60% or 0.6, or choose shares.";
    if (gross > MOST_GROSS)
      draft.failures.push(
        failureAt(
          "account",
          `As weights, these hold ${Math.round(gross).toLocaleString("en")} times the portfolio. ${remedy}`,
        ),
      );
    if (hasRows) draft.add("weights", tableText(amounts));
    const worth = fieldOf(draft.topic, "value");
    if (worth && isFilled(value))
      draft.at("account.value", () => draft.add("value", draft.checked(worth, value.trim())));
    return;
  }
  for (const { name } of filesFor(work, "holdings")) draft.add("holdings", name);
  if (hasRows) draft.add("holdings", tableText(amounts));
  if (isFilled(cash))
    draft.at("account.cash", () => {
      draft.add("cash", String(readNumber(cash)));
      if (draft.topic === "risk" && !work.account.positions.some((each) => !isBlank(each)) && !draft.has("holdings"))
        throw new InputError(
          "Cash alone has no market risk. Enter your positions, or clear the cash to see equal weights.",
        );
    });
  draft.form("account.options", options);
}

export type TypedAccount = Pick<Account, "unit" | "positions" | "cash">;

/** Lines of a name and a weight, unless their figures can only be shares. */
export function weightsIn(text: string): TypedAccount | undefined {
  const lines = text.split(/[\r\n]+/).filter((line) => line.trim() !== "");
  const pairs = lines.map((line) => /^\s*"?([^\t",;:=]+?)"?[\s,;:=]+([+-]?[\d.]+ ?%?)[\s,]*$/.exec(line));
  if (!pairs.every((pair) => pair !== null)) return undefined;
  const positions = pairs.map(([, asset, amount]): Position => ({ asset, amount }));
  const amounts = positions.map(({ amount }) => numberIn(amount, true));
  if (grossOf(amounts) > MOST_GROSS || (amounts.every((amount) => Math.abs(amount) >= 1) && grossOf(amounts) !== 1))
    return undefined;
  // What the weights leave is cash already.
  return { unit: "weights", positions: positions.filter(({ asset }) => asset.toLowerCase() !== "cash"), cash: "" };
}

/** A book as rows to edit, if it says nothing but names and amounts. Where all is in dollars, a dollar sign says nothing. */
export function rowsOf(
  { positions, cash, total, findings = [] }: Book,
  isInDollars: boolean,
): TypedAccount | undefined {
  const isSaid = (value: unknown): boolean =>
    typeof value === "object" ? Object.values(value ?? {}).some(isSaid) : value !== undefined;
  const isBare = positions.every(
    (row) =>
      (row.type ?? "cash") === "cash" &&
      !isSaid({
        ...row,
        name: undefined,
        quantity: undefined,
        type: undefined,
        ...(isInDollars && row.currency === "$" && { currency: undefined }),
      }),
  );
  if (!isBare || total || typeof cash === "object" || findings.some(({ level }) => level === "warning"))
    return undefined;
  const amounts = [cash ?? [], positions.filter(({ type }) => type).map(({ quantity }) => quantity)].flat();
  return {
    unit: "shares",
    positions: positions
      .filter(({ type }) => !type)
      .map(({ name, quantity }) => ({ asset: name, amount: String(quantity) })),
    cash: amounts.length === 0 ? "" : String(Number(amounts.reduce((a, b) => a + b).toPrecision(15))),
  };
}
