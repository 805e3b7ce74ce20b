// Figures as people type them.
import { InputError } from "@tailfolio/core-plugin";

const PARTS: Readonly<Record<string, number>> = { "%": 100, bp: 10_000, bps: 10_000 };

const tidy = (value: number): number => Number(value.toPrecision(12));

/** NaN for anything but a number. A share of something may be in per cent or basis points. */
export function numberIn(text: string, isShare = false): number {
  const [, figure, suffix] = /^(.*?)\s*(%|bps?)?$/s.exec(text.trim().replace("−", "-")) as string[];
  if (figure === "" || (suffix && !isShare)) return NaN;
  const value = Number(/^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(figure) ? figure.replaceAll(",", "") : figure);
  return suffix ? tidy(value / PARTS[suffix]) : value;
}

export function readNumber(text: string, isShare = false): number {
  const value = numberIn(text, isShare);
  if (Number.isFinite(value)) return value;
  if (text.trim() === "") throw new InputError("Give the amount.");
  throw new InputError(`Give a number, with a point for decimals${isShare ? ", such as 0.25 or 25%" : ""}.`);
}

/** 99%, 99 and 0.99 are confidences. Nobody wants one below a half, so 0.01 is the tail's own probability. */
export function tailProbability(text: string): number {
  const value = numberIn(text, true);
  const isBare = !text.endsWith("%");
  if (isBare && value > 0 && value < 0.5) return value;
  const confidence = isBare && value > 1 ? value / 100 : value;
  if (confidence >= 0.5 && confidence < 1) return tidy(1 - confidence);
  throw new InputError("Give a confidence from 50% to below 100%, such as 99%.");
}

/** A count of the data's periods, perhaps with their name: "10 days". */
export function periodCount(text: string, period: string): number {
  const [, figure, word] = /^(.*?)\s*([a-z ]*?)s?$/is.exec(text) as string[];
  const isOurs = ["", "period", "return", period, period.replace("trading ", "")].includes(word.toLowerCase());
  if (isOurs && Number.isFinite(numberIn(figure))) return numberIn(figure);
  throw new InputError(`The data has one return for each ${period}, so give a number of ${period}s.`);
}
