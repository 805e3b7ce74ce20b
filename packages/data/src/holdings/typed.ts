// Holdings as a person types them: a name and a number on each line.
import { type Grid, gridOfRows } from "../formats/grid.js";
import { columnsOf } from "./columns.js";

const NAME = String.raw`"[^"]+"|'[^']+'|[^\s",;:=|][^\t",;:|]*?`;
const UNIT = String.raw`(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3})`;
const figure = (marks: string): string => String.raw`[-+−(]?(?:\p{Sc} ?)?-?\d[\d${marks}]*\)?(?: ?${UNIT})?`;
const SHARES = String.raw`(?: (?:[Ss]hares?|shs|units?))?`;
/** After a comma a number can have none, or "A,100,105" would be 100,105 shares. */
const NAME_FIRST = new RegExp(
  String.raw`^(${NAME})(?:(?:\s*[:=]\s*|\s+(?:[x×] )?)(${figure(".,'’")})|\s*,\s*(${figure(".")}))${SHARES}[,;]?$`,
  "u",
);
const NUMBER_FIRST = new RegExp(
  String.raw`^([-+−]?\p{Sc}?\d[\d.,'’]*)${SHARES}(?: of| in| [x×])? +(\p{L}[^\t,;:=]*)$`,
  "u",
);

/** Undefined unless every line is one of `AAPL 1,200`, `aapl: 100`, `100 shares of KO`, `Cash $5,000` and their like. */
export function typedGrid(text: string): Grid | undefined {
  const lines = text
    .split(/[\r\n]+/)
    .map((line) => line.replace(/(^|\s)#.*|^---$|^\s*[-*•]\s+/g, "").trim())
    .filter(Boolean);
  if (lines.length > 0 && columnsOf(lines[0].split(/ +/))?.headings.length === 2) lines.shift();
  const rows: string[][] = [];
  for (const line of lines) {
    if (line.length > 200) return undefined;
    const [, name, amount, afterComma] = NAME_FIRST.exec(line) ?? [];
    const [, number, later] = name === undefined ? (NUMBER_FIRST.exec(line) ?? []) : [];
    if (name === undefined && later === undefined) return undefined;
    rows.push(name === undefined ? [later, number] : [name.replace(/^(["'])(.*)\1$/, "$2"), amount ?? afterComma]);
  }
  return rows.length > 0 ? { ...gridOfRows(rows), delimiter: "," } : undefined;
}
