// Files of YAML or JSON, read alike by every way in.
import { InputError, messageOf } from "@tailfolio/core-plugin";
import { decodeUnicode } from "@tailfolio/data";
import type * as Yaml from "yaml";

/** The keys whose values are names or dates, whatever they look like. */
const TEXT_KEYS = new Set(
  "assets benchmark missing name column dateColumn assetColumn riskFreeColumn sheet from to start".split(" "),
);

/** Far above real use, and low enough that any file is read or refused in seconds. */
const LIMITS = {
  megabytes: 10,
  values: 500_000,
  "entries in one list or table": 50_000,
  "levels of nesting": 64,
  aliases: 1000,
};

const over = (what: keyof typeof LIMITS): Error =>
  new Error(`it has more than ${LIMITS[what].toLocaleString("en-US")} ${what}, which is the limit for YAML and JSON.`);

/**
 * The mapping at the top of a YAML or JSON file.
 * @param yaml The module of that name, which the library itself does without.
 * @param what Names the kind of file in a refusal.
 */
export function parseDocument(yaml: object, content: Uint8Array, path: string, what: string): Record<string, unknown> {
  let document: unknown;
  try {
    if (content.length > LIMITS.megabytes * 1e6) throw over("megabytes");
    document = parse(yaml as typeof Yaml, decodeUnicode(content).replace(/\r\n?/g, "\n"));
  } catch (error) {
    throw new InputError(`Cannot read the ${what} ${path}: ${messageOf(error)}`, { cause: error });
  }
  if (typeof document === "object" && document !== null && !Array.isArray(document))
    return document as Record<string, unknown>;
  throw new InputError(`The ${what} ${path} must hold keys with values, in YAML or JSON.`);
}

/** YAML would read the tickers 0700, 7203, 1E5 and TRUE as numbers and a truth value. Names stay as they were typed. */
function parse(yaml: typeof Yaml, text: string): unknown {
  checkText(yaml, text);
  // The library's own test of keys compares every pair, and it quotes the source in each of any number of errors.
  const lineCounter = new yaml.LineCounter();
  const document = yaml.parseDocument(text, { merge: true, uniqueKeys: false, prettyErrors: false, lineCounter });
  const faultAt = (offset: number, fault: string): Error => {
    const { line, col } = lineCounter.linePos(offset);
    return new Error(`${fault} at line ${line}, column ${col}.`);
  };
  for (const { pos, message } of document.errors) throw faultAt(pos[0], message);
  checkAliases(yaml, document.contents);
  const keepText = (node: unknown): void => {
    if (yaml.isScalar(node) && !["string", "symbol"].includes(typeof node.value)) node.value = node.source;
  };
  yaml.visit(document, {
    Map(_, { items }) {
      const seen = new Set<string | undefined>();
      for (const { key } of items) {
        if (!yaml.isScalar(key)) continue;
        if (seen.has(key.source))
          throw faultAt(key.range?.[0] ?? 0, `Keys must be unique, but ${key.source} is repeated`);
        seen.add(key.source);
      }
    },
    Pair(_, { key, value }) {
      keepText(key);
      if (!yaml.isScalar(key) || !TEXT_KEYS.has(String(key.value))) return;
      if (yaml.isSeq(value)) value.items.forEach(keepText);
      else if (yaml.isScalar(value) && value.value !== null) keepText(value);
    },
  });
  return document.toJS();
}

/** Follows the parser a token at a time, so as to stop at the first that is over a limit. */
function checkText(yaml: typeof Yaml, text: string): void {
  const parser = new yaml.Parser();
  let [values, aliases] = [0, 0];
  for (const token of new yaml.Lexer().lex(text)) {
    for (const made of parser.next(token)) if (made.type === "error") values++;
    const type = yaml.CST.tokenType(token) ?? "";
    if (/scalar$|^flow-.*-start$|^seq-item-ind$|^comma$/.test(type) && ++values > 2 * LIMITS.values)
      throw over("values");
    if (type === "alias" && ++aliases > LIMITS.aliases) throw over("aliases");
    if (parser.stack.length > LIMITS["levels of nesting"] + 2) throw over("levels of nesting");
    if (parser.stack.some((open) => "items" in open && open.items.length > LIMITS["entries in one list or table"] + 1))
      throw over("entries in one list or table");
  }
}

/** An alias counts as all that it stands for: forty lines that each repeat the last one twice would fill any memory. */
function checkAliases(yaml: typeof Yaml, top: unknown): void {
  const sizes = new Map<string, number>();
  const sizeOf = (node: unknown): number => {
    if (yaml.isPair(node)) return sizeOf(node.key) + sizeOf(node.value);
    if (yaml.isAlias(node)) return sizes.get(node.source) ?? 1;
    if (!yaml.isNode(node)) return 0;
    // Until it is complete, a node that holds its own alias is endless.
    if (node.anchor) sizes.set(node.anchor, Infinity);
    const size = yaml.isCollection(node) ? node.items.reduce((all: number, item) => all + sizeOf(item), 1) : 1;
    if (node.anchor) sizes.set(node.anchor, size);
    return size;
  };
  if (sizeOf(top) > LIMITS.values) throw over("values");
}
