import { effect } from "@preact/signals";
import { render } from "preact";
import { App } from "./app.js";
import { startJobs } from "./jobs.js";
import { addFiles, catalogue, change, tab, trouble, work } from "./state.js";
import { keepWork, recallWork } from "./storage.js";
import { given, lanes } from "./workers.js";

const cannotKeep = (): undefined =>
  void (trouble.value = 'This browser cannot keep your work over a reload. Use "Save work".');

/** Files that the server was given take the place of the stored ones, once. */
async function takeGivenFiles(): Promise<void> {
  const { digest, files } = await given;
  if (files.length === 0 || digest === work.value.given) return;
  const fetched = await Promise.all(
    files.map(async ({ name, url }) => new File([await (await fetch(url)).blob()], name)),
  );
  const areSame =
    work.value.files.length === files.length &&
    files.every(({ name }) => work.value.files.some((file) => file.name === name));
  change({ given: digest, ...(!areSame && { files: [], reading: {} }) });
  await addFiles(fetched);
}

async function start(): Promise<void> {
  // Both start now, so that the first figure after a drop waits for no code.
  const [listed] = [lanes.data.catalogue(), lanes.risk.catalogue()];
  work.value = (await recallWork().catch(cannotKeep)) ?? work.value;
  await takeGivenFiles();
  effect(() => void keepWork(work.value).catch(cannotKeep));
  startJobs();
  render(<App />, document.getElementById("app") as HTMLElement);
  const outcome = await listed;
  catalogue.value = outcome?.value;
  if (outcome?.failure) trouble.value = outcome.failure.message;
}

// Otherwise a file that misses its zone would be opened in place of the page.
addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  if (event.defaultPrevented || !event.dataTransfer?.files.length) return;
  event.preventDefault();
  if (tab.value === "data" || work.value.files.length === 0) void addFiles([...event.dataTransfer.files]);
});

void start();
