// The workers that do all the computing, so that the page never waits.
import { type Remote, wrap } from "comlink";
import type { Catalogue, Engine } from "../engine/engine.js";
import type { Outcome } from "../engine/failure.js";
import type { Given } from "../given.js";

/** The offline page carries the worker's code in an element of its own. */
const inlined = document.getElementById("worker")?.textContent;
export const IS_OFFLINE = inlined !== undefined;
const workerUrl = IS_OFFLINE
  ? URL.createObjectURL(new Blob([inlined ?? ""], { type: "text/javascript" }))
  : "worker.js";

const NOTHING: Given = { run: "", files: [], plugins: [] };
export const given: Promise<Given> = IS_OFFLINE
  ? Promise.resolve(NOTHING)
  : fetch("given.json").then((response) => response.json() as Promise<Given>);

let announce: (known: Catalogue) => void;
/** From whichever worker starts first, since any of them may be stopped before it answers. */
export const knownCatalogue = new Promise<Catalogue>((resolve) => (announce = resolve));

interface Running {
  readonly worker: Worker;
  readonly engine: Remote<Engine>;
  readonly catalogue: Promise<Outcome<Catalogue>>;
  /** Settles if the worker is stopped or dies, so that nobody waits for it. */
  readonly ended: Promise<Outcome<never> | undefined>;
  end(outcome?: Outcome<never>): void;
}

/** One worker, started at first use. A long computation can be stopped only by ending it. */
export class Lane {
  #running?: Running;

  #start(): Running {
    const worker = new Worker(workerUrl, { type: IS_OFFLINE ? "classic" : "module" });
    const engine = wrap<Engine>(worker);
    let end!: Running["end"];
    const ended = new Promise<Outcome<never> | undefined>((resolve) => (end = resolve));
    worker.addEventListener("error", ({ message = "It may be out of memory, or the server may have stopped." }) =>
      this.stop({ failures: [{ message: `The computation stopped. ${message}`, level: "warning", fields: [] }] }),
    );
    const catalogue = given.then(({ plugins }) =>
      engine.start(plugins.map(({ name, url }) => ({ name, url: new URL(url, location.href).href }))),
    );
    void catalogue.then(({ value }) => value && announce(value));
    return { worker, engine, catalogue, ended, end };
  }

  /** If the lane is stopped meanwhile, the question is put again for as long as it is wanted. */
  async ask<Value>(
    question: (engine: Remote<Engine>) => Promise<Outcome<Value>>,
    isWanted: () => boolean = () => true,
  ): Promise<Outcome<Value>> {
    while (isWanted()) {
      const { engine, catalogue, ended } = (this.#running ??= this.#start());
      const outcome = await Promise.race([
        catalogue.then(({ failures }) => (failures ? { failures } : question(engine))),
        ended,
      ]);
      if (outcome) return outcome;
    }
    return {};
  }

  stop(outcome?: Outcome<never>): void {
    this.#running?.worker.terminate();
    this.#running?.end(outcome);
    this.#running = undefined;
  }
}

export const lanes = { data: new Lane(), risk: new Lane(), choice: new Lane(), study: new Lane() };
