import { InputError } from "../errors.js";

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

/** Reads `name` or `name:key=value,key=value`. A dotted key, as in `model.distribution=t`, is kept whole. */
export function toSpec(spec: SpecLike | Spec): Spec {
  if (typeof spec !== "string") {
    if (typeof spec?.name !== "string")
      throw new InputError(`A model needs a name, as in "sample"; got ${JSON.stringify(spec)}.`);
    const { name, options, ...inline } = spec;
    return { name, options: { ...inline, ...(options as Spec["options"] | undefined) } };
  }
  const colon = spec.indexOf(":");
  if (colon < 0) return { name: spec.trim(), options: {} };
  const options = new Map<string, unknown>();
  for (const pair of spec.slice(colon + 1).split(",")) {
    const [, key, value] = /^\s*([^=]+?)\s*=\s*(.+?)\s*$/.exec(pair) ?? [];
    if (key === undefined)
      throw new InputError(`Cannot read "${pair}" in "${spec}". Write options as name:key=value,key=value.`);
    if (options.has(key)) throw new InputError(`"${spec}" sets ${key} twice. Keep one.`);
    options.set(key, parseOptionValue(value));
  }
  return { name: spec.slice(0, colon).trim(), options: Object.fromEntries(options) };
}

/** The text that `toSpec` reads. */
export function formatSpec({ name, options }: Spec): string {
  const pairs = Object.entries(options).flatMap(([key, value]) => formatOption(key, value));
  return pairs.length === 0 ? name : `${name}:${pairs.join(",")}`;
}

function formatOption(key: string, value: unknown): string[] {
  if (value === undefined) return [];
  if (typeof value !== "object" || value === null) return [`${key}=${String(value)}`];
  if (Array.isArray(value)) return [`${key}=${JSON.stringify(value)}`];
  const nested = "name" in value && "options" in value ? (value as Spec) : undefined;
  const inner = Object.entries(nested?.options ?? value).flatMap(([name, item]) =>
    formatOption(`${key}.${name}`, item),
  );
  return nested ? [`${key}=${nested.name}`, ...inner] : inner;
}
