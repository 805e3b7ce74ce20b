// Readers for the flags of the commands that take no request.
import { InvalidArgumentError } from "commander";

export function number(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a number.");
}

export function count(text: string): number {
  if (/^\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a whole number of 1 or more.");
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
