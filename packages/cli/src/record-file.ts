// Adds one date's VaR and actual gain to a desk's record, in the record's own spelling.
import { InputError, messageOf } from "@tailfolio/core-plugin";
import { readColumns } from "@tailfolio/data";
import type { RiskResult } from "@tailfolio/portfolio";
import { type Options, type RECORD, readRecord } from "@tailfolio/portfolio/request";
import { existsSync, readFileSync } from "node:fs";
import { replaceFile, whileLocked } from "./files-in-place.js";

const TITLE = "# Tailfolio record of VaR, format";
const RECORD_FORMAT = 1;
/** No day's VaR is this many times another's in the same unit. */
const MOST_JUMP = 30;

/** Gives what to tell the user. A date that is there already stays as it is, so a second run changes nothing. */
export async function addToRecord(path: string, result: RiskResult, options: Options<typeof RECORD>): Promise<string> {
  const { asOf, change, horizon, alpha } = result;
  if (change?.periods !== horizon)
    throw new InputError(
      `A row of the record sets a VaR against the gain of the ${horizon === 1 ? "period" : `${horizon} periods`} after it, so the earlier date must be that far back.`,
      { values: { since: "previous" } },
    );
  const figures = {
    valueAtRisk: change.valueAtRisk.before,
    expectedShortfall: change.expectedShortfall.before,
    realised: change.gain,
  };
  const level = `${Number((100 * (1 - alpha)).toPrecision(10))}%`;
  return whileLocked(path, async () => {
    const text = existsSync(path) ? readFileSync(path, "latin1") : "";
    const next =
      text.trim() === ""
        ? `${TITLE} ${RECORD_FORMAT}\ndate,VaR ${level},ES ${level},gain\n${[asOf, ...Object.values(figures).map(written)].join(",")}\n`
        : await withRow(text, { path, date: asOf, alpha, figures }, options);
    if (next === undefined) return `${path} has a row for ${asOf} already, which was kept.`;
    await replaceFile(path, Buffer.from(next, "latin1"), "the record");
    return `Added ${asOf} to ${path}.`;
  });
}

const written = (amount: number): string => String(Number(amount.toFixed(Math.abs(amount) < 10 ? 8 : 2)));

interface Row {
  readonly path: string;
  readonly date: string;
  readonly alpha: number;
  readonly figures: Readonly<Record<"valueAtRisk" | "expectedShortfall" | "realised", number>>;
}

/** `text` holds the file's bytes, one to a character, so that whatever its encoding they are written back unchanged. */
async function withRow(text: string, row: Row, options: Options<typeof RECORD>): Promise<string | undefined> {
  const { path, date, alpha, figures } = row;
  const refusal = (cause: string): InputError =>
    new InputError(`Cannot add a row to ${path}: ${cause}. Name a new file.`, { options: ["addToRecord"] });
  if (Number(new RegExp(`^${TITLE} (\\d+)`).exec(text)?.[1]) > RECORD_FORMAT) throw refusal("a later release wrote it");
  const read = async (content: string): Promise<ReturnType<typeof readRecord> & { names: string[] }> => {
    const table = await readColumns({ name: path, content: Buffer.from(content, "latin1") });
    return { ...readRecord(table, options, alpha, () => undefined), names: Object.keys(table.columns) };
  };
  const before = await read(text).catch((error: unknown) =>
    Promise.reject(refusal(messageOf(error).replace(/\.$/, ""))),
  );
  if (before.dates.includes(date)) return undefined;
  if ((before.statedAlpha ?? alpha) !== alpha) throw refusal("its VaR is at another level");
  const jump = figures.valueAtRisk / (before.valueAtRisk.findLast(Number.isFinite) as number);
  if (options.lag || !(jump > 1 / MOST_JUMP && jump < MOST_JUMP))
    throw refusal("its VaR is dated otherwise, or is in another unit");

  const lines = text.trimEnd().split(/\r?\n/);
  const end = text.includes("\r\n") ? "\r\n" : "\n";
  const [year, month, day] = date.split("-");
  const dates = [
    date,
    `${day}.${month}.${year}`,
    `${day}/${month}/${year}`,
    `${month}/${day}/${year}`,
    year + month + day,
  ];
  const isAdded = (after: typeof before): boolean => {
    const t = after.dates.indexOf(date);
    const isRight = (role: keyof typeof figures): boolean =>
      !after[role] || Math.abs(after[role][t] - Number(written(figures[role]))) < 1e-6;
    return (
      String(after.dates.toSpliced(t, 1)) === String(before.dates) &&
      isRight("valueAtRisk") &&
      isRight("realised") &&
      isRight("expectedShortfall")
    );
  };
  // The spelling is the first that looks like the last row's and reads back as what was meant.
  for (const delimiter of ["\t", ";", ","]) {
    const cellsOf = (line: string): string[] =>
      line.split(delimiter).map((cell) =>
        cell
          .replace(/^\xef\xbb\xbf/, "")
          .trim()
          .replace(/^"(.*)"$/, "$1"),
      );
    const headings = lines.map(cellsOf).find((cells) => cells.includes(before.columns.realised?.name as string));
    if (!headings) continue;
    const dateAt = headings.findIndex((name) => !before.names.includes(name));
    const shapeOf = (cell = ""): string => cell.replace(/\d+/g, (digits) => (digits.length > 2 ? "y" : "n"));
    const spellings = dates.filter((each) => shapeOf(each) === shapeOf(cellsOf(lines[lines.length - 1])[dateAt]));
    for (const [spelt, mark] of spellings.flatMap((each) => [".", ","].map((mark) => [each, mark]))) {
      const cells = headings.map((name, j) => {
        const [role, column] = Object.entries(before.columns).find(([, each]) => each?.name === name) ?? [];
        return column
          ? written(column.sign * figures[role as keyof typeof figures]).replace(".", mark)
          : j === dateAt
            ? spelt
            : "";
      });
      const next = `${text.replace(/[\r\n]+$/, "")}${end}${cells.join(delimiter)}${end}`;
      if (await read(next).then(isAdded, () => false)) return next;
    }
  }
  throw refusal("its layout is one that can be read but not written");
}
