// The work of this browser tab, with its undo, and what the page has to say about itself.
import { batch, signal } from "@preact/signals";
import type { Catalogue } from "../engine/engine.js";
import { type Account, NEW_WORK, type Work } from "../work.js";

export const TABS = { data: "Data", risk: "My risk", choice: "What to hold", study: "Would it have worked" } as const;
export type Tab = keyof typeof TABS;

const tabOf = (hash: string): Tab | undefined => Object.keys(TABS).find((name): name is Tab => `#/${name}` === hash);

export const work = signal<Work>(NEW_WORK);
export const catalogue = signal<Catalogue | undefined>(undefined);
export const tab = signal<Tab>(tabOf(location.hash) ?? "data");
/** What went wrong with the page itself, such as a file that it could not open. */
export const trouble = signal("");
/** What the last change did, where that is more than the eye sees. */
export const notice = signal("");

addEventListener("hashchange", () => (tab.value = tabOf(location.hash) ?? "data"));

export function goTo(name: Tab): void {
  location.hash = `#/${name}`;
  tab.value = name;
}

const MOST_UNDONE = 200;

export const past = signal<readonly Work[]>([]);
export const future = signal<readonly Work[]>([]);
/** All that is typed in one visit to a field is one step of undo. */
let typedIn: EventTarget | null = null;
let lastTypedIn: EventTarget | null = null;

addEventListener(
  "input",
  ({ target }) => (typedIn = (target as Element).matches("textarea, [type=text], [type=range]") ? target : null),
  true,
);
addEventListener("input", () => (typedIn = null));
addEventListener("focusout", () => (lastTypedIn = null));

export function change(changes: Partial<Work>, said = ""): void {
  batch(() => {
    if (typedIn === null || typedIn !== lastTypedIn) past.value = [...past.value.slice(1 - MOST_UNDONE), work.value];
    lastTypedIn = typedIn;
    future.value = [];
    work.value = { ...work.value, ...changes };
    notice.value = said;
  });
}

export const changeAccount = (changes: Partial<Account>, said?: string): void =>
  change({ account: { ...work.value.account, ...changes } }, said);

function step(from: typeof past, to: typeof past): void {
  const next = from.value.at(-1);
  if (!next) return;
  lastTypedIn = null;
  batch(() => {
    to.value = [...to.value, work.value];
    from.value = from.value.slice(0, -1);
    work.value = { ...next, given: work.value.given };
    notice.value = "";
  });
}

export const undo = (): void => step(past, future);
export const redo = (): void => step(future, past);

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const newId = (): string => crypto.getRandomValues(new Uint32Array(2)).join("-");
