// The browser's own database: any number of works, and each of their files once.
import { workOf } from "../work-file.js";
import { WORK_FORMAT, type Work } from "../work.js";

const STORE = "work";
/** Each format has keys of its own, so that an older page never writes over a newer one's work. */
const [WORKS, FILES] = [`format-${WORK_FORMAT}/work/`, `format-${WORK_FORMAT}/file/`];
/** Format 1 had one work, with its files inside it. It is read, and never written. */
export const FIRST_FORMAT = "format-1";

export interface StoredWork {
  readonly id: string;
  /** When it was last changed, in milliseconds; 0 if that is not known. */
  readonly changed: number;
  readonly work: Work;
}

const under = (prefix: string): IDBKeyRange => IDBKeyRange.bound(prefix, `${prefix}\uffff`);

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

/** A full store lets each request succeed and then aborts the whole, so only the transaction's end counts. */
async function write(action: (store: IDBObjectStore) => void | Promise<void>): Promise<void> {
  const transaction = (await (database ??= open())).transaction(STORE, "readwrite");
  const ended = new Promise<void>((resolve, reject) => {
    transaction.oncomplete = (): void => resolve();
    transaction.onabort = (): void => reject(transaction.error ?? new Error("The write was aborted."));
  });
  const acted = (async (): Promise<void> => action(transaction.objectStore(STORE)))();
  await Promise.all([ended, acted.catch(() => transaction.abort())]);
}

/** Every work that can be read, the latest first, and how many cannot. Those are left as they are. */
export async function storedWorks(): Promise<{ works: StoredWork[]; damaged: number }> {
  const store = (await (database ??= open())).transaction(STORE).objectStore(STORE);
  const [first, records, keys, contents] = await Promise.all([
    settled<Work | undefined>(store.get(FIRST_FORMAT)),
    settled<StoredWork[]>(store.getAll(under(WORKS))),
    settled(store.getAllKeys(under(FILES))),
    settled<Blob[]>(store.getAll(under(FILES))),
  ]);
  const blobs = new Map(keys.map((key, k) => [key, contents[k]]));
  const all = [...records, ...(first ? [{ id: FIRST_FORMAT, changed: 0, work: first }] : [])];
  const works = all.flatMap((record) => {
    try {
      const work = workOf(record.id === FIRST_FORMAT ? 1 : WORK_FORMAT, { ...record.work });
      const files = work.files.map((file) => ({ ...file, content: file.content ?? blobs.get(FILES + file.id) }));
      return files.every(({ content }) => content instanceof Blob) ? [{ ...record, work: { ...work, files } }] : [];
    } catch {
      return [];
    }
  });
  return { works: works.sort((a, b) => b.changed - a.changed), damaged: all.length - works.length };
}

async function dropUnusedFiles(store: IDBObjectStore): Promise<Set<IDBValidKey>> {
  const [records, keys] = await Promise.all([
    settled<StoredWork[]>(store.getAll(under(WORKS))),
    settled(store.getAllKeys(under(FILES))),
  ]);
  const used = new Set<IDBValidKey>(records.flatMap(({ work }) => work?.files?.map(({ id }) => FILES + id) ?? []));
  for (const key of keys) if (!used.has(key)) store.delete(key);
  return new Set(keys);
}

/** @param hasItsFiles Whether this record is known to be stored with the same files, which leaves one quick write. */
export function keep({ id, changed, work }: StoredWork, hasItsFiles = false): Promise<void> {
  return write(async (store) => {
    store.put(
      { id, changed, work: { ...work, files: work.files.map((file) => ({ ...file, content: undefined })) } },
      WORKS + id,
    );
    if (hasItsFiles) return store.transaction.commit();
    const stored = await dropUnusedFiles(store);
    for (const file of work.files) if (!stored.has(FILES + file.id)) store.put(file.content, FILES + file.id);
  });
}

export function forget(id: string): Promise<void> {
  return write(async (store) => {
    store.delete(id === FIRST_FORMAT ? id : WORKS + id);
    await dropUnusedFiles(store);
  });
}
