// Readers for the values of flags.
import { InvalidArgumentError } from "commander";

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

export function list(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(",").map((item) => item.trim())];
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** `A=0.4,B=0.6`. */
export function numbersByName(text: string): Record<string, number> {
  const entries = list(text).map((pair): [string, number] => {
    const at = pair.lastIndexOf("=");
    if (at < 1) throw new InvalidArgumentError("Write it as A=0.4,B=0.6.");
    return [pair.slice(0, at).trim(), number(pair.slice(at + 1))];
  });
  const twice = entries.find(([name], k) => entries.findIndex(([other]) => other === name) < k);
  if (twice) throw new InvalidArgumentError(`${twice[0]} appears twice.`);
  return Object.fromEntries(entries);
}

/** For a flag that other commands let repeat, where a second value would silently replace the first. */
export function once(text: string, earlier?: string): string {
  if (earlier === undefined) return text;
  throw new InvalidArgumentError("This command takes one. To compare several, use backtest.");
}
