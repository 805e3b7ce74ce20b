/** Deeper than this, a value is small: one rebalance, or one series of one strategy. */
const OPENED_LEVELS = 4;
/** So many small values are written at once. */
const BATCH = 16;
const CHUNK_LENGTH = 1 << 20;

/** The text of `JSON.stringify(value)` and a newline, in chunks: a large result is longer than any string can be. */
export function jsonChunks(value: object): Iterable<string> {
  return inChunks(
    (function* () {
      yield* piecesOf(value, 0);
      yield "\n";
    })(),
  );
}

/** Joins small pieces, so that each write is worth its cost. */
export function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  if (chunk !== "") yield chunk;
}

const isContainer = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !("toJSON" in value);

function* piecesOf(value: unknown, level: number): Generator<string> {
  if (level === OPENED_LEVELS || !isContainer(value) || (Array.isArray(value) && !isContainer(value[0]))) {
    yield JSON.stringify(value) ?? "null";
  } else if (Array.isArray(value)) {
    const step = level + 1 === OPENED_LEVELS ? BATCH : 1;
    for (let k = 0; k < value.length; k += step) {
      yield k === 0 ? "[" : ",";
      if (step === 1) yield* piecesOf(value[k], level + 1);
      else yield JSON.stringify(value.slice(k, k + step)).slice(1, -1);
    }
    yield "]";
  } else {
    let before = "{";
    for (const [key, item] of Object.entries(value)) {
      if (item === undefined || typeof item === "function") continue;
      yield `${before}${JSON.stringify(key)}:`;
      yield* piecesOf(item, level + 1);
      before = ",";
    }
    yield before === "{" ? "{}" : "}";
  }
}
