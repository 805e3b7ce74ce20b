// How files enter and leave the work. Nothing is replaced unasked, and a correction stays with the files that it was made for.
import type { Given } from "../given.js";
import { isWorkFile, parseWork } from "../work-file.js";
import { type DataFile, type Form, NEW_WORK, type Work, filesFor, isFilled } from "../work.js";
import { ask } from "./dialog.js";
import { replaceWork } from "./session.js";
import { change, newId, notice, trouble, work } from "./state.js";
import { knownCatalogue } from "./workers.js";

const PRICES = "prices or returns";

/** Its bytes are copied, since a browser loses a file that changes on disk. */
export async function dataFile(file: File, use: DataFile["use"]): Promise<DataFile> {
  try {
    return { id: newId(), name: file.name, use, content: new Blob([await file.arrayBuffer()]) };
  } catch (error) {
    throw new Error(`${file.name} cannot be read. It may be a folder, or have been moved.`, { cause: error });
  }
}

/** Shows what went wrong, where an action has no field to blame. */
export async function guarded(action: () => Promise<unknown>): Promise<void> {
  trouble.value = "";
  await action().catch((error: Error) => (trouble.value = error.message));
}

async function areSame(a: Blob, b: Blob): Promise<boolean> {
  if (a.size !== b.size) return false;
  const [left, right] = await Promise.all([a, b].map(async (blob) => new Uint8Array(await blob.arrayBuffer())));
  return left.every((byte, k) => byte === right[k]);
}

/** With a number in its name if that is taken, as in "prices (2).csv". */
export function namedApart(file: DataFile, others: readonly DataFile[]): DataFile {
  let { name } = file;
  for (let k = 2; others.some((other) => other.name === name); k++) name = file.name.replace(/(\.\w+)*$/, ` (${k})$&`);
  return { ...file, name };
}

/** Gives each file the corrections that were made for all, so that no later file gets them. */
function withOwnCorrections({ files, reading }: Work, keys: readonly string[]): Pick<Work, "files" | "reading"> {
  const shared = Object.entries(reading).filter(([key, entry]) => keys.includes(key) && isFilled(entry));
  const of = ({ use }: DataFile): Form =>
    Object.fromEntries(shared.filter(([key]) => use === (key === "rateQuotes" ? "exchange rates" : PRICES)));
  const own = (file: DataFile): Form =>
    Object.fromEntries(Object.entries(file.reading ?? {}).filter(([, entry]) => isFilled(entry)));
  return {
    files: files.map((file) => (shared.length === 0 ? file : { ...file, reading: { ...of(file), ...own(file) } })),
    reading: Object.fromEntries(Object.entries(reading).filter(([key]) => !keys.includes(key))),
  };
}

/** The names that the files have in the work; none if the user cancels. */
export async function addFiles(added: readonly File[], use: DataFile["use"] = PRICES): Promise<string[]> {
  const fresh: DataFile[] = [];
  const known: string[] = [];
  for (const file of await Promise.all(added.map((each) => dataFile(each, use)))) {
    const namesake = [...work.value.files, ...fresh].find(({ name }) => name === file.name);
    if (namesake && (await areSame(namesake.content, file.content))) known.push(file.name);
    else fresh.push(namedApart(file, fresh));
  }
  if (fresh.length === 0) return ((notice.value = `${known.join(", ")}: already here.`), known);
  const clashes = fresh
    .filter(({ name }) => work.value.files.some((file) => file.name === name))
    .map(({ name }) => name);
  const answer =
    clashes.length === 0
      ? "Keep both"
      : await ask(`Another file has the name ${clashes.join(", ")}.`, ["Keep both", "Replace it"]);
  if (!answer) return [];
  const isCorrected = Object.values(work.value.reading).some(isFilled);
  const keys = isCorrected ? (await knownCatalogue).forms.file.map(({ name }) => name) : [];
  const { files: present, reading } = withOwnCorrections(work.value, keys);
  const files = [...present];
  const names = fresh.map((file) => {
    const index = answer === "Replace it" ? files.findIndex(({ name }) => name === file.name) : -1;
    // The asset's name is what the holdings know it by. The other corrections were of the old contents.
    if (index >= 0) files[index] = { ...file, use: files[index].use, reading: { asset: files[index].reading?.asset } };
    else files.push(namedApart(file, files));
    return files.at(index)?.name as string;
  });
  change(
    { files, reading },
    answer === "Replace it" ? `Replaced ${clashes.join(", ")}. The new contents are read without corrections.` : "",
  );
  return [...known, ...names];
}

export function changeFile(file: DataFile, changes: Partial<DataFile>): void {
  change({ files: work.value.files.map((each) => (each.id === file.id ? { ...each, ...changes } : each)) });
}

export function removeFile({ id, name }: DataFile): void {
  const files = work.value.files.filter((file) => file.id !== id);
  const isLast = filesFor({ files }, PRICES).length === 0 && filesFor(work.value, PRICES).length > 0;
  change({ files, ...(isLast && { reading: {} }) }, `Removed ${name}.`);
}

export async function openWork(file: File): Promise<void> {
  let opened: Work;
  try {
    opened = parseWork(await file.text());
  } catch (error) {
    throw new Error(`${file.name}: ${(error as Error).message}`, { cause: error });
  }
  // An id stands for a file's bytes in this browser, and another work may have used the same.
  await replaceWork(
    { ...opened, files: opened.files.map((each) => ({ ...each, id: newId() })) },
    `Opened ${file.name}.`,
  );
}

/** Saved work is opened wherever it lands. Any other files go to `take`. */
export function receive(files: readonly File[], take: (files: readonly File[]) => Promise<unknown>): Promise<void> {
  return guarded(async () => {
    if (files.length === 0) throw new Error("There are no files in what was dropped.");
    const areWork = await Promise.all(files.map((file) => isWorkFile(file).catch(() => false)));
    const data = files.filter((_, k) => !areWork[k]);
    if (data.length === 0) return openWork(files[0]);
    await take(data);
    if (data.length < files.length)
      trouble.value = "The saved work among those files was not opened. Drop it alone to open it.";
  });
}

const headingOf = async (content: Blob): Promise<string> => (await content.slice(0, 4096).text()).split("\n")[0];

/**
 * The files of `tailfolio ui FILE`, once for each run. Later versions of the work's own files, with the same names and
 * headings, keep its settings. Any others start new work. Either way the work that was there is put aside.
 */
export async function takeGivenFiles({ run, files: listed }: Given): Promise<void> {
  if (listed.length === 0 || run === work.value.given) return;
  const given: DataFile[] = [];
  for (const { name, url } of listed)
    given.push(namedApart({ id: newId(), name, use: PRICES, content: await (await fetch(url)).blob() }, given));
  const present = work.value;
  const namesake = (file: DataFile, among = present.files): DataFile | undefined =>
    among.find(({ name }) => name === file.name);
  const all = async (test: (a: Blob, b: Blob) => Promise<boolean>): Promise<boolean> =>
    filesFor(present, PRICES).every((file) => namesake(file, given)) &&
    (
      await Promise.all(
        given.map(async (file) => namesake(file) && test(file.content, namesake(file)?.content as Blob)),
      )
    ).every(Boolean);
  if (!(await all(areSame))) {
    const areVersions = await all(async (a, b) => (await headingOf(a)) === (await headingOf(b)));
    const renewed = present.files.map((file) => ({ ...file, ...namesake(file, given), use: file.use }));
    const next = areVersions ? { ...present, files: renewed } : { ...NEW_WORK, files: given };
    await replaceWork(next, present.files.length === 0 ? "" : `Opened ${given.map(({ name }) => name).join(", ")}.`);
  }
  work.value = { ...work.value, given: run };
}
