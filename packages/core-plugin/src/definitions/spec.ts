import { InputError } from "../errors.js";
import { splitList, splitPair, unquote } from "./quoting.js";

/** A model by name, as plain data: what a study file holds and what a worker is sent. */
export interface Spec {
  readonly name: string;
  readonly options: Readonly<Record<string, unknown>>;
}

/** `"dcc:model=gjr"`, `{ name: "dcc", options: { model: "gjr" } }` or `{ name: "dcc", model: "gjr" }`. */
export type SpecLike = string | { readonly name: string; readonly [key: string]: unknown };

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function parseOptionValue(text: string): string | number | boolean {
  if (text === "true" || text === "false") return text === "true";
  return NUMBER.test(text) ? Number(text) : text;
}

/** As `parseOptionValue`, with JSON for quoted text, lists and tables. `0700` stays text, as a ticker would. */
export function readOptionValue(text: string): unknown {
  if (/^0\d+$/.test(text)) return text;
  if (!/^["[{]/.test(text)) return parseOptionValue(text);
  try {
    return JSON.parse(text);
  } catch {
    // A shell takes the quotes out of ["A","B"].
    return /^\[.*\]$/.test(text) ? splitList(text.slice(1, -1)).map(readOptionValue) : text;
  }
}

/**
 * Reads `name` or `name:key=value,key=value`. A dotted key, as in `model.distribution=t`, is kept whole. A name or a
 * value in double quotes is read as JSON, as in `budgets."A,B"=0.5`.
 */
export function toSpec(spec: SpecLike | Spec): Spec {
  if (typeof spec !== "string") {
    if (typeof spec?.name !== "string")
      throw new InputError(`A model needs a name, as in "sample"; got ${JSON.stringify(spec)}.`, {
        code: "bad-option",
      });
    const { name, options, ...inline } = spec;
    return { name, options: { ...inline, ...(options as Spec["options"] | undefined) } };
  }
  const colon = spec.indexOf(":");
  if (colon < 0) return { name: spec.trim(), options: {} };
  const options = new Map<string, unknown>();
  const pieces = splitList(spec.slice(colon + 1));
  for (let k = 0; k < pieces.length; k++) {
    let pair = pieces[k];
    // `budgets.A,B=0.5`, after a shell took the quotes out.
    while (pair.includes(".") && !pair.includes("=") && k + 1 < pieces.length) pair += `,${pieces[++k]}`;
    const [key, value] = readPair(pair) ?? [];
    if (!key || !value)
      throw new InputError(`Cannot read "${pair}" in "${spec}". Write options as name:key=value,key=value.`, {
        code: "bad-option",
      });
    if (options.has(key)) throw new InputError(`"${spec}" sets ${key} twice. Keep one.`, { code: "bad-option" });
    options.set(key, readOptionValue(value));
  }
  return { name: spec.slice(0, colon).trim(), options: Object.fromEntries(options) };
}

/** In `budgets.GC=F=0.5` the asset is GC=F. In `benchmark=GC=F` and `estimator.model=gjr:p=2` the value has the sign. */
function readPair(pair: string): [key: string, value: string] | undefined {
  const [first, last] = [splitPair(pair, "first"), splitPair(pair, "last")];
  if (!first || !last) return undefined;
  const named = first[0].includes(".") && NUMBER.test(last[1]) && !/^[a-z][a-z0-9-]*:/.test(first[1]);
  const [key, value] = named ? last : first;
  const [, path = "", name = key] = /^([^"]*\.)(".*")$/s.exec(key) ?? [];
  return [path + unquote(name), value];
}

/** The text that `toSpec` reads. */
export function formatSpec({ name, options }: Spec): string {
  const pairs = formatOptions("", options);
  return pairs.length === 0 ? name : `${name}:${pairs.join(",")}`;
}

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const PLAIN_TEXT = /^[^\s,="[\]{}]([^\p{Cc},="[\]{}]*[^\s,="[\]{}])?$/u;

const formatValue = (value: unknown): string =>
  typeof value === "object" ||
  (typeof value === "string" && !(PLAIN_TEXT.test(value) && readOptionValue(value) === value))
    ? JSON.stringify(value)
    : String(value);

export const formatName = (name: string): string => (PLAIN_TEXT.test(name) ? name : JSON.stringify(name));

function formatOptions(path: string, options: Spec["options"]): string[] {
  return Object.entries(options).flatMap(([key, value]) => {
    if (value === undefined) return [];
    const at = path + formatName(key);
    if (!isTable(value)) return `${at}=${formatValue(value)}`;
    if (typeof value.name === "string" && isTable(value.options))
      return [`${at}=${value.name}`, ...formatOptions(`${at}.`, value.options)];
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    // A name may hold dots, so dots can spell only one level of a table.
    if (entries.length === 0 || entries.some(([, item]) => typeof item === "object"))
      return `${at}=${formatValue(value)}`;
    return entries.map(([name, item]) => `${at}.${formatName(name)}=${formatValue(item)}`);
  });
}
