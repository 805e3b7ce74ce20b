import { migrated } from "./migrate.js";
import { type Choice, FILE_USES, type Form, WORK_FORMAT, type Work } from "./work.js";

const KIND = "workbench";
/** `btoa` takes one character for each byte, and a call takes only so many arguments. */
const CHUNK = 1 << 15;

type Table = Record<string, unknown>;

const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const areText = (table: unknown, ...keys: string[]): boolean =>
  isTable(table) && keys.every((key) => typeof table[key] === "string");
const isList = (value: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(isItem);
const isChoice = (value: unknown): value is Choice => areText(value, "name") && isForm((value as Table).options);
const isForm = (value: unknown): value is Form =>
  isTable(value) &&
  Object.values(value).every((entry) => entry === undefined || typeof entry === "string" || isChoice(entry));
const isPosition = (value: unknown): boolean => areText(value, "asset", "amount");
const isLimitRow = (value: unknown): boolean =>
  areText(value, "name", "min", "max") && isList((value as Table).terms, isPosition);

/** The key at which something that was stored is not work, if there is one. */
function damageIn(work: Table): string | undefined {
  const account = Object(work.account) as Table;
  const sound: Record<keyof Work, boolean> = {
    files: isList(
      work.files,
      (file) =>
        areText(file, "id", "name") &&
        FILE_USES.some((use) => use === (file as Table).use) &&
        isForm((file as Table).reading ?? {}),
    ),
    account:
      areText(account, "cash", "value") &&
      (account.unit === "shares" || account.unit === "weights") &&
      isList(account.positions, isPosition) &&
      isForm(account.options ?? {}),
    reading: isForm(work.reading),
    risk: isForm(work.risk),
    choice: isForm(work.choice),
    limits: isForm(work.limits),
    limitRows: Object.values(work.limitRows ?? {}).every((rows) => isList(rows, isLimitRow)),
    checksLimits: typeof (work.checksLimits ?? false) === "boolean",
    study: isForm(work.study),
    estimators: isList(work.estimators, isChoice),
    objectives: isList(work.objectives, isChoice),
    point: areText(work, "point"),
    given: areText(work, "given"),
  };
  return Object.entries(sound).find(([, isSound]) => !isSound)?.[0];
}

async function toBase64(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  let text = "";
  for (let start = 0; start < bytes.length; start += CHUNK)
    text += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  return btoa(text);
}

function fromBase64(base64: string): Blob {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new Blob([bytes]);
}

/** The text of a work file: JSON with a format number, and the data files inside it. */
export async function formatWork(work: Work): Promise<string> {
  const files = await Promise.all(work.files.map(async (file) => ({ ...file, content: await toBase64(file.content) })));
  return JSON.stringify({ format: WORK_FORMAT, kind: KIND, ...work, files });
}

/**
 * Reads what `formatWork` wrote, in this release or an earlier one.
 * @throws Error with the cause, if the text is something else, is damaged, or has a newer format.
 */
export function parseWork(text: string): Work {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new Error("This is not saved work: it is not JSON, or it was cut short.", { cause: error });
  }
  const { format, kind, ...work } = Object(parsed) as Table;
  if (kind !== KIND) throw new Error('This is not saved work. Open a file that "Save work" wrote.');
  const checked = workOf(format, work);
  try {
    const files = checked.files.map((file) => ({ ...file, content: fromBase64(file.content as unknown as string) }));
    return { ...checked, files };
  } catch (error) {
    throw new Error("The saved work is damaged in one of its data files.", { cause: error });
  }
}

/** Stored work of this format or an earlier one, checked and brought up to date. The files' contents are not looked at. */
export function workOf(format: unknown, stored: Table): Work {
  if (format !== 1 && format !== WORK_FORMAT)
    throw new Error(
      `The work has format ${String(format)}, and this version reads formats up to ${WORK_FORMAT}. Upgrade Tailfolio.`,
    );
  const damage = damageIn(stored);
  if (damage !== undefined) throw new Error(`The saved work is damaged at ${damage}.`);
  return format === 1 ? migrated(stored as unknown as Work) : (stored as unknown as Work);
}

/** Whether a file starts as `formatWork` starts one. */
export async function isWorkFile(file: Blob): Promise<boolean> {
  return /^\s*\{\s*"format"\s*:\s*\d+,\s*"kind"\s*:\s*"workbench"/.test(await file.slice(0, 200).text());
}
