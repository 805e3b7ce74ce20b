// Who owns what is stored. Each browser tab writes one record that no other tab writes, and work that is replaced is put aside.
import { batch, computed, signal } from "@preact/signals";
import { NEW_WORK, type Work } from "../work.js";
import { ask } from "./dialog.js";
import { change, newId, trouble, work } from "./state.js";
import { FIRST_FORMAT, type StoredWork, forget, keep, storedWorks } from "./storage.js";

/** In the tab's own storage: the record to show after a reload. */
const SHOWN = "tailfolio-work";

const stored = signal<readonly StoredWork[]>([]);
const own = signal("");
/** Whether the last write failed. */
export const isUnkept = signal(false);
export const writing = signal(0);
/** The files that the own record is known to be stored with. */
let keptFiles: string | undefined;
let writes = 0;
/** Without a lock, another tab may have deleted the record and its files. */
let isHeld = false;

const idsOf = ({ files }: Work): string => files.map(({ id }) => id).join();
const contentOf = (each: Work): string => JSON.stringify({ ...NEW_WORK, ...each, given: "" });

/** Each once, and none that is on the screen. */
export const earlierWorks = computed(() => {
  const seen = new Set([contentOf(work.value), contentOf(NEW_WORK)]);
  return stored.value.filter(
    ({ id, work: each }) => id !== own.value && !seen.has(contentOf(each)) && seen.add(contentOf(each)),
  );
});

export async function listWorks(): Promise<void> {
  stored.value = (await storedWorks().catch(() => undefined))?.works ?? [];
}

/** Holds a record for as long as the page lives. Where a browser has no locks, nothing can be held. */
function hold(id: string): Promise<boolean> {
  return new Promise<boolean>((resolve, reject) => {
    const forLife = (lock: Lock | null): Promise<never> | undefined => (
      resolve(lock !== null),
      lock ? new Promise(() => undefined) : undefined
    );
    navigator.locks.request(`tailfolio/${id}`, { ifAvailable: true }, forLife).catch(reject);
  }).catch(() => false);
}

function shownId(id?: string): string | null {
  try {
    if (id !== undefined) sessionStorage.setItem(SHOWN, id);
    return sessionStorage.getItem(SHOWN);
  } catch {
    return null;
  }
}

async function save(next: Work): Promise<void> {
  const files = idsOf(next);
  const hasItsFiles = files === keptFiles;
  if (!hasItsFiles) keptFiles = undefined;
  const turn = ++writes;
  writing.value++;
  shownId(own.value);
  const isKept = await keep({ id: own.value, changed: Date.now(), work: next }, hasItsFiles && isHeld).then(
    () => true,
    () => false,
  );
  if (turn === writes) keptFiles = isKept ? files : undefined;
  batch(() => {
    isUnkept.value = !isKept;
    writing.value--;
  });
}

/** Shows this tab's own work again, or else the latest. If another tab has that open, this one goes on with a copy. */
export async function startSession(): Promise<void> {
  const found = await storedWorks().catch(() => void (isUnkept.value = true));
  const { works = [], damaged = 0 } = found ?? {};
  if (damaged > 0)
    trouble.value = "Some work that this browser keeps is damaged and cannot be opened. It is left as it is.";
  const record = works.find(({ id }) => id === shownId()) ?? works.at(0);
  const isOwn = record !== undefined && record.id !== FIRST_FORMAT && (await hold(record.id));
  own.value = isOwn ? record.id : newId();
  isHeld = isOwn || (await hold(own.value));
  if (isOwn) keptFiles = idsOf(record.work);
  if (record) shownId(record.id);
  stored.value = works;
  const opened = (work.value = record?.work ?? NEW_WORK);
  work.subscribe((next) => void ((next !== opened || writes > 0) && queueMicrotask(() => void save(next))));
  addEventListener("beforeunload", (event) => {
    if (writes > 0 && keptFiles === undefined && work.value.files.length > 0) event.preventDefault();
  });
}

/** The present work stays under Earlier work. If it cannot be stored there, the user is asked first. */
export async function replaceWork(next: Work, said: string): Promise<void> {
  const present = work.value;
  const isEmpty = contentOf(present) === contentOf(NEW_WORK);
  const isAside =
    isEmpty ||
    (await keep({ id: newId(), changed: Date.now() - 1, work: present }).then(
      () => true,
      () => false,
    ));
  if (!isAside && !(await ask("This browser cannot keep the present work. Replace it all the same?", ["Replace it"])))
    return;
  const cleared = { limitRows: undefined, checksLimits: undefined };
  change(
    { ...cleared, ...next, given: present.given },
    isAside && !isEmpty ? `${said} What you had is under Earlier work.` : said,
  );
  await listWorks();
}

/** With its copies, which the list shows as one. */
export async function forgetWork(record: StoredWork): Promise<void> {
  const held = (await navigator.locks?.query().catch(() => undefined))?.held ?? [];
  const copies = stored.value.filter(
    ({ id, work: each }) => id !== own.value && contentOf(each) === contentOf(record.work),
  );
  if (copies.some(({ id }) => held.some(({ name }) => name === `tailfolio/${id}`)))
    trouble.value = "That work is open in another tab. Close it there first.";
  else
    for (const { id } of copies)
      await forget(id).catch(() => (trouble.value = "This browser could not delete the work."));
  await listWorks();
}
