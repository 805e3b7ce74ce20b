import { render } from "preact";
import { App } from "./app.js";
import { guarded, takeGivenFiles } from "./files.js";
import { listen } from "./gestures.js";
import { startJobs } from "./jobs.js";
import { startSession } from "./session.js";
import { catalogue, trouble } from "./state.js";
import { given, knownCatalogue, lanes } from "./workers.js";

async function start(): Promise<void> {
  // Both start now, so that the first figure after a drop waits for no code.
  for (const lane of [lanes.data, lanes.risk])
    void lane.ask(async () => ({})).then(({ failures }) => failures && (trouble.value = failures[0].message));
  void knownCatalogue.then((known) => (catalogue.value = known));
  await startSession();
  listen();
  startJobs();
  render(<App />, document.getElementById("app") as HTMLElement);
  const { files } = await given;
  if (files.length > 0) await guarded(async () => takeGivenFiles(await given));
}

void start();
