// An option's value from what was typed for it, after a flag or in a field.
import { InputError, findingOf, messageOf } from "@tailfolio/core-plugin";
import { readOptionValue, splitList, splitPair, unquote } from "@tailfolio/core-plugin/engine";
import { type Field, formOf } from "./fields.js";
import { type Table, isTable } from "./option.js";

const isNumber = (text: string): boolean => text.trim() !== "" && Number.isFinite(Number(text));

export function readNumber(text: string): number {
  if (isNumber(text)) return Number(text);
  throw new InputError(text.endsWith("%") ? "Give a decimal: 0.05 for 5%." : "Give a number, such as 0.05.");
}

export const readList = (text: string): string[] => splitList(text).map(unquote);

/** `a.csv:dateOrder=dmy,asset=A,b.csv:asset=B`, where an option without a file is for the one before it. */
export function fileOptionList(text: string): string[] {
  let file = "";
  return readList(text).map((entry) => {
    const own = /^.+?:(?=[\w-]+=)/s.exec(entry)?.[0];
    return own ? ((file = own), entry) : file + entry;
  });
}

/** `A=0.4,B=0.6`. A name may hold `=` and commas, as in `GC=F=0.5,A,B=0.5`, or be quoted. */
export function numbersByName(text: string): Record<string, number> {
  const entries = new Map<string, number>();
  let start = "";
  for (const piece of splitList(text)) {
    const [name, value] = splitPair(start + piece, "last") ?? [];
    const isWhole = value !== undefined && !Number.isNaN(Number(value));
    // In `A=1,200,B=5` the 200 is no part of a name.
    if (start === "" && entries.size > 0 && /^\d+(\.\d+)?$/.test(piece))
      throw new InputError("Write numbers with a decimal point and no other separator: A=1200.5,B=5.");
    if (isWhole && name) {
      if (entries.has(unquote(name))) throw new InputError(`${unquote(name)} appears twice.`);
      entries.set(unquote(name), readNumber(value));
    } else if (value !== undefined && /^[+-]?[\d.]/.test(value)) readNumber(value);
    start = isWhole && name ? "" : `${start}${piece},`;
  }
  if (start !== "") throw new InputError("Write it as A=0.4,B=0.6.");
  return Object.fromEntries(entries);
}

/** `symbol=Papier,quantity="Stück, frei"`. */
export function textsByName(text: string): Record<string, string> {
  return Object.fromEntries(
    splitList(text).map((piece) => {
      const [, name, value] = /^([^=]+)=(.+)$/s.exec(piece) ?? [];
      if (name === undefined) throw new InputError("Write it as NAME=TEXT,NAME=TEXT.");
      return [name.trim(), unquote(value.trim())];
    }),
  );
}

/** `es=0.02,cdar=0.1`, or one measure with its options, whose last `=` gives the cap. */
export function riskCaps(text: string): Table {
  const [, measure, cap] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (measure === undefined || (measure.includes(":") && !/:.*=[^,]+$/.test(measure)))
    throw new InputError("Write it as es=0.02, or with options as es:alpha=0.01=0.03.");
  return measure.includes(":") ? { [measure]: readNumber(cap) } : numbersByName(text);
}

export function gridEntry(text: string): Table {
  const [first, ...more] = splitList(text);
  const [key, value] = splitPair(first, "last") ?? [];
  if (!key || value === undefined) throw new InputError("Write it as objective.alpha=0.01,0.05.");
  return { [key]: [value, ...more].map(readOptionValue) };
}

/** `GC=F` is a name, and `GC=0.5` a mix. */
export function nameOrMix(text: string, isFile: (path: string) => boolean): Table | string {
  return /=\s*[+-]?[\d.]+(e[+-]?\d+)?%?\s*$/.test(text) && !isFile(text) ? numbersByName(text) : text;
}

/** `balanced:A=0.6,B=0.4`, or a name and a file of weights. */
export function namedMix(text: string, isFile: (path: string) => boolean): Table {
  const [, name, mix] = /^([^:]+):(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InputError("Write it as NAME:A=0.6,B=0.4, or as NAME:FILE.");
  return { [name]: nameOrMix(mix, isFile) };
}

function namedPath(text: string): Table {
  const [, name, path] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InputError("Write it as NAME=FILE.");
  return { [name]: path };
}

function readJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`It is not JSON: ${messageOf(error)}.`);
  }
}

function byForm(field: Field, text: string, isFile: (path: string) => boolean): unknown {
  const [table, list] = [formOf(field, "object"), formOf(field, "array")];
  if (field.takes || (field.load && isFile(text))) return text;
  if ((table && /^\s*\{/.test(text)) || (list && /^\s*\[\s*["{]/.test(text))) return readJson(text);
  if (field.parse) return field.parse(text, isFile);
  if (formOf(field, "number", "integer") && isNumber(text)) return Number(text);
  if (formOf(field, "boolean") && /^(true|false)$/.test(text)) return text === "true";
  const values = isTable(table?.additionalProperties) ? table.additionalProperties.type : undefined;
  if (values === "string") return namedPath(text);
  if (values === "number" && (text.includes("=") || (field.forms.length === 1 && !field.load)))
    return numbersByName(text);
  if (list?.items?.type === "string") return readList(text);
  if (field.load || formOf(field, "string")) return text;
  return formOf(field, "number", "integer") ? readNumber(text) : readJson(text);
}

/**
 * @param isFile Whether a text is a file's path, which may then hold `=` or look like a number.
 * @throws InputError that names the option.
 */
export function readText(field: Field, text: string, isFile: (path: string) => boolean = () => false): unknown {
  try {
    return byForm(field, text, isFile);
  } catch (error) {
    const { message } = findingOf(error);
    throw new InputError(`Cannot read ${JSON.stringify(text)}. ${message}`, { options: [field.key] });
  }
}
