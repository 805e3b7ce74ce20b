import { InputError } from "@tailfolio/core-plugin";
import { type Note, info, quoted } from "../notes.js";

/** The comma comes after the others because it is also a decimal mark. */
const CANDIDATES = ["\t", ";", "|", ","];
const NAMES: Readonly<Record<string, string>> = { "\t": "tabs", ";": "semicolons", "|": "bars", " ": "spaces" };
const SPELLED_OUT = new Map(Object.entries({ tab: "\t", "\\t": "\t", space: " ", comma: ",", semicolon: ";" }));
const SAMPLE = { bytes: 1 << 18, lines: 200 };

/** The character that splits most lines into the same number of cells. */
export function findDelimiter(bytes: Uint8Array, given: string | undefined, note: Note): string {
  if (given !== undefined) {
    const delimiter = SPELLED_OUT.get(given) ?? given;
    if (/^[\t -!#-/:-@[-`{-~]$/.test(delimiter)) return delimiter;
    throw new InputError(`The delimiter cannot be ${quoted(given)}. Give one punctuation mark, "tab" or "space".`, {
      code: "bad-option",
      options: ["delimiter"],
    });
  }
  const lines = new TextDecoder()
    .decode(bytes.subarray(0, SAMPLE.bytes))
    .replace(/"[^"]*"/g, "q")
    .split(/[\r\n]+/, SAMPLE.lines)
    .filter((line) => line.trim() !== "");
  const declared = /^sep=([\t;|,])/i.exec(lines[0] ?? "")?.[1];
  // One column of numbers with decimal commas, under a name that has none.
  const body = lines.slice(1, -1);
  if (!declared && body.length > 0 && !lines[0].includes(",") && body.every((line) => /^-?\d+(,\d+)? ?%?$/.test(line)))
    return ";";
  const scores = CANDIDATES.map((candidate) => agreement(lines.map((line) => line.split(candidate).length)));
  const best = Math.max(...scores);
  const spaced = agreement(
    lines.map((line) => (/^\s*\d\S{3,}( +\S+)+\s*$/.test(line) ? line.trim().split(/ +/).length : 1)),
  );
  const delimiter =
    declared ?? (spaced > 2 * best ? " " : (CANDIDATES.find((_, k) => scores[k] > 0 && scores[k] >= best / 2) ?? ","));
  if (delimiter !== ",") note(`Cells are separated by ${NAMES[delimiter]}.`, info("file-format", "delimiter"));
  return delimiter;
}

/** How many lines have the commonest number of cells, other than one. */
function agreement(widths: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const width of widths) if (width > 1) counts.set(width, (counts.get(width) ?? 0) + 1);
  return Math.max(0, ...counts.values());
}
