// Keeps the work in the browser's own database, where it survives a reload.
import { damageIn } from "../work-file.js";
import { WORK_FORMAT, type Work } from "../work.js";

const STORE = "work";
/** Each format has a key of its own, so that an older page never writes over a newer one's work. */
const KEY = `format-${WORK_FORMAT}`;

function settled<Value>(request: IDBRequest<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    request.onsuccess = (): void => resolve(request.result);
    request.onerror = (): void => reject(request.error);
  });
}

let database: Promise<IDBDatabase> | undefined;

function open(): Promise<IDBDatabase> {
  const request = indexedDB.open("tailfolio", 1);
  request.onupgradeneeded = (): void => void request.result.createObjectStore(STORE);
  return settled(request);
}

async function store(mode: IDBTransactionMode): Promise<IDBObjectStore> {
  return (await (database ??= open())).transaction(STORE, mode).objectStore(STORE);
}

export async function recallWork(): Promise<Work | undefined> {
  const work: unknown = await settled((await store("readonly")).get(KEY));
  return work && damageIn(work as Record<string, unknown>) === undefined ? (work as Work) : undefined;
}

export async function keepWork(work: Work): Promise<void> {
  await settled((await store("readwrite")).put(work, KEY));
}
