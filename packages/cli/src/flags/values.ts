// Readers for the values of flags.
import { splitList, splitPair, unquote } from "@tailfolio/core-plugin/engine";
import { InvalidArgumentError } from "commander";
import { existsSync } from "node:fs";

export type NumbersByName = Readonly<Record<string, number>>;

export function number(text: string): number {
  const value = text.trim() === "" ? NaN : Number(text);
  if (Number.isFinite(value)) return value;
  throw new InvalidArgumentError(text.endsWith("%") ? "Give a decimal: 0.05 for 5%." : "Give a number, such as 0.05.");
}

export function count(text: string): number {
  if (/^\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a whole number of 1 or more.");
}

export function numberOrText(text: string): number | string {
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** `A,B,"C,D"`, after the items of earlier uses of the flag. */
export function list(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier.filter((item) => !splitList(text).map(unquote).includes(item)), ...splitList(text).map(unquote)];
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** `A=0.4,B=0.6`. A name may hold `=` and commas, as in `GC=F=0.5,A,B=0.5`, or be quoted. */
export function numbersByName(text: string): Record<string, number> {
  const entries: [string, number][] = [];
  let start = "";
  for (const piece of splitList(text)) {
    const [name, value] = splitPair(start + piece, "last") ?? [];
    const isWhole = value !== undefined && !Number.isNaN(Number(value));
    // In `A=1,200,B=5` the 200 is no part of a name.
    if (start === "" && entries.length > 0 && /^\d+(\.\d+)?$/.test(piece))
      throw new InvalidArgumentError("Write numbers with a decimal point and no other separator: A=1200.5,B=5.");
    if (isWhole && name) entries.push([unquote(name), number(value)]);
    else if (value !== undefined && /^[+-]?[\d.]/.test(value)) number(value);
    start = isWhole && name ? "" : `${start}${piece},`;
  }
  if (start !== "") throw new InvalidArgumentError("Write it as A=0.4,B=0.6.");
  const twice = entries.find(([name], k) => entries.findIndex(([other]) => other === name) < k);
  if (twice) throw new InvalidArgumentError(`${twice[0]} appears twice.`);
  return Object.fromEntries(entries);
}

/** Every use of a flag that takes `A=0.4,B=0.6`. `mergeTables` joins them. */
export function tables(text: string, earlier: readonly NumbersByName[] = []): NumbersByName[] {
  return [...earlier, numbersByName(text)];
}

/** Every use of a flag that takes `A=0.4,B=0.6` or a path. */
export function tablesOrPaths(
  text: string,
  earlier: readonly (NumbersByName | string)[] = [],
): (NumbersByName | string)[] {
  return [...earlier, text.includes("=") && !existsSync(text) ? numbersByName(text) : text];
}

/** For a flag that other commands let repeat, where a second value would silently replace the first. */
export function once(text: string, earlier?: string): string {
  if (earlier === undefined) return text;
  throw new InvalidArgumentError("This command takes one. To compare several, use backtest.");
}
