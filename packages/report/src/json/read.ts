// Reads a result that is longer than any string can be. It only finds where the outer values end: `JSON.parse` reads them.
import { type Rebalance, rebalanceMaker } from "@tailfolio/backtest";

const OPENED_LEVELS = 4;
const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_TABLE, CLOSE_TABLE] = [...'"\\,:[]{}'].map((sign) =>
  sign.charCodeAt(0),
);

interface Frame {
  /** The key that it stands under. */
  readonly name?: string;
  readonly isList: boolean;
  readonly entries: [key: string | undefined, value: unknown][];
  key?: string;
  /** An inner container that has closed, and awaits its comma. */
  closed?: object;
}

/** `JSON.parse` of the chunks joined. Rebalances keep their weights as bare numbers, as those of a large backtest do. */
export function parseChunks(chunks: Iterable<string>): unknown {
  const builder = new Builder();
  let [pending, depth, inString, isEscaped] = ["", 0, false, false];
  for (const chunk of chunks) {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const code = chunk.charCodeAt(at);
      if (inString) {
        inString = isEscaped || code !== QUOTE;
        isEscaped = !isEscaped && code === BACKSLASH;
        continue;
      }
      const opens = code === OPEN_LIST || code === OPEN_TABLE;
      const closes = code === CLOSE_LIST || code === CLOSE_TABLE;
      if (code === QUOTE) inString = true;
      else if (opens && (depth > 0 || builder.takesWholeValues)) depth++;
      else if (depth > 0) depth -= Number(closes);
      else if (opens || closes || code === COMMA || code === COLON) {
        builder.take((pending + chunk.slice(start, at)).trim(), code);
        [pending, start] = ["", at + 1];
      }
    }
    pending += chunk.slice(start);
  }
  return builder.finish(pending.trim());
}

function demand(condition: boolean): void {
  if (!condition) throw new SyntaxError("The JSON is malformed.");
}

class Builder {
  readonly #root: Frame = { isList: true, entries: [] };
  readonly #open: Frame[] = [];
  readonly #pack = rebalancePacker();

  get #frame(): Frame {
    return this.#open.at(-1) ?? this.#root;
  }

  get takesWholeValues(): boolean {
    return this.#open.length >= OPENED_LEVELS || this.#frame.name === "rebalances";
  }

  /** `text` is what stood between the last sign and this one. */
  take(text: string, sign: number): void {
    const frame = this.#frame;
    if (sign === OPEN_LIST || sign === OPEN_TABLE) {
      demand(text === "" && !frame.closed);
      this.#open.push({ name: frame.key, isList: sign === OPEN_LIST, entries: [] });
    } else if (sign === COLON) {
      demand(!frame.isList && frame.key === undefined && !frame.closed && text.startsWith('"'));
      frame.key = JSON.parse(text) as string;
    } else {
      demand(frame !== this.#root && (sign === COMMA || frame.isList === (sign === CLOSE_LIST)));
      const isEmpty =
        sign !== COMMA && text === "" && frame.entries.length === 0 && !frame.closed && frame.key === undefined;
      if (!isEmpty) this.#add(frame, text);
      if (sign === COMMA) return;
      this.#open.pop();
      this.#frame.closed = frame.isList ? frame.entries.map(([, value]) => value) : Object.fromEntries(frame.entries);
    }
  }

  finish(text: string): unknown {
    demand(this.#open.length === 0);
    this.#add(this.#root, text);
    return this.#root.entries[0][1];
  }

  #add(frame: Frame, text: string): void {
    demand(frame.isList === (frame.key === undefined) && (!frame.closed || text === ""));
    const value: unknown = frame.closed ?? JSON.parse(text);
    frame.entries.push([frame.key, frame.name === "rebalances" ? this.#pack(value) : value]);
    frame.key = frame.closed = undefined;
  }
}

function rebalancePacker(): (value: unknown) => unknown {
  let assets: string[] = [];
  let make = rebalanceMaker(assets, true);
  return (value) => {
    const { weights, ...facts } = Object(value) as Rebalance;
    const names = Object.keys(weights ?? {});
    const numbers = names.map((name) => weights[name]);
    if (names.length === 0 || numbers.some((weight) => typeof weight !== "number")) return value;
    if (names.length !== assets.length || names.some((name, j) => name !== assets[j]))
      make = rebalanceMaker((assets = names), true);
    return make(facts, Float64Array.from(numbers));
  };
}
