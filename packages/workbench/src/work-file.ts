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

/** The key at which something that was stored is not work of this format, if there is one. */
export function damageIn(work: Table): string | undefined {
  const account = Object(work.account) as Table;
  const sound: Record<keyof Work, boolean> = {
    files: isList(
      work.files,
      (file) => areText(file, "id", "name") && FILE_USES.some((use) => use === (file as Table).use),
    ),
    account:
      areText(account, "cash", "value") &&
      (account.unit === "shares" || account.unit === "weights") &&
      isList(account.positions, (position) => areText(position, "asset", "amount")),
    reading: isForm(work.reading),
    risk: isForm(work.risk),
    choice: isForm(work.choice),
    limits: isForm(work.limits),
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
 * Reads what `formatWork` wrote.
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
  if (format !== WORK_FORMAT)
    throw new Error(
      `The work has format ${String(format)}, and this version reads format ${WORK_FORMAT}. Upgrade Tailfolio.`,
    );
  const damage = damageIn(work);
  if (damage !== undefined) throw new Error(`The saved work is damaged at ${damage}.`);
  try {
    const files = (work.files as Table[]).map((file) => ({ ...file, content: fromBase64(file.content as string) }));
    return { ...work, files } as unknown as Work;
  } catch (error) {
    throw new Error("The saved work is damaged in one of its data files.", { cause: error });
  }
}
