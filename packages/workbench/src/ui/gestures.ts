// What drops, clicks and keys do anywhere on the page.
import { ask } from "./dialog.js";
import { takeDrop } from "./drop-zone.js";
import { addFiles } from "./files.js";
import { dropAccount } from "./import-account.js";
import { goTo, redo, tab, undo, work } from "./state.js";

/** Outside a zone, only the Data tab tells what a file is for. */
async function takeStrayFiles(files: readonly File[]): Promise<void> {
  if (tab.value === "data" || work.value.files.length === 0) return void (await addFiles(files));
  const names = files.length === 1 ? `does ${files[0].name}` : `do these ${files.length} files`;
  const answer = await ask(`What ${names} hold?`, ["Prices or returns", "My holdings", "Something for a setting"]);
  if (answer === "My holdings" && tab.value === "study") goTo("risk");
  if (answer === "My holdings") await dropAccount(files);
  else if (answer) await addFiles(files, answer === "Prices or returns" ? "prices or returns" : "named in a setting");
}

/** The address names the tab alone, so that a reload and Back keep working after a link within a result. */
function followLink(event: MouseEvent): void {
  const href = (event.target as Element).closest("a")?.getAttribute("href") ?? "";
  if (!/^#[^/]/.test(href)) return;
  event.preventDefault();
  const target = document.getElementById(href.slice(1));
  target?.setAttribute("tabindex", "-1");
  target?.scrollIntoView();
  target?.focus({ preventScroll: true });
}

/** The second click of two would land on the next row's button, or on Cancel. */
function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail > 1 && (event.target as Element).closest("button:is(.button, .remove, .link):not(.repeats)"))
    event.stopPropagation();
}

/** A field that is being typed in has the browser's own undo. */
function undoByKey(event: KeyboardEvent): void {
  const key = event.key?.toLowerCase();
  if (
    !(event.ctrlKey || event.metaKey) ||
    (key !== "z" && key !== "y") ||
    (event.target as Element).closest("textarea, [type=text], dialog")
  )
    return;
  event.preventDefault();
  (key === "y" || event.shiftKey ? redo : undo)();
}

export function listen(): void {
  // Otherwise a file that misses its zone would be opened in place of the page.
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => takeDrop(event, takeStrayFiles));
  addEventListener("click", ignoreSecondClick, true);
  addEventListener("click", followLink);
  addEventListener("keydown", undoByKey);
}
