import { signal } from "@preact/signals";
import type { Catalogue } from "../engine/engine.js";
import { type DataFile, NEW_WORK, type Work } from "../work.js";

export const TABS = { data: "Data", risk: "My risk", choice: "What to hold", study: "Would it have worked" } as const;
export type Tab = keyof typeof TABS;

const tabOf = (hash: string): Tab | undefined => Object.keys(TABS).find((name): name is Tab => `#/${name}` === hash);

export const work = signal<Work>(NEW_WORK);
export const catalogue = signal<Catalogue | undefined>(undefined);
export const tab = signal<Tab>(tabOf(location.hash) ?? "data");
/** What went wrong with the page itself, such as its storage or a file of saved work. */
export const trouble = signal("");

addEventListener("hashchange", () => (tab.value = tabOf(location.hash) ?? tab.value));

export function change(changes: Partial<Work>): void {
  work.value = { ...work.value, ...changes };
}

/** A file replaces one of its name. Its bytes are copied, since a browser loses a file that changes on disk. */
export async function addFiles(added: readonly File[]): Promise<void> {
  const files = await Promise.all(
    added.map(async (file): Promise<DataFile> => ({
      id: crypto.getRandomValues(new Uint32Array(2)).join("-"),
      name: file.name,
      use: work.value.files.find(({ name }) => name === file.name)?.use ?? "prices or returns",
      content: new Blob([await file.arrayBuffer()]),
    })),
  );
  const kept = work.value.files.filter(({ name }) => !files.some((file) => file.name === name));
  change({ files: [...kept, ...files] });
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
