// Keeps each answer in step with what was typed.
import { type Signal, computed, effect, signal } from "@preact/signals";
import type { Progress } from "@tailfolio/backtest";
import type { Inspection } from "@tailfolio/data";
import type { Detail } from "@tailfolio/portfolio";
import { type Remote, proxy } from "comlink";
import type { Answer, ChoiceAnswer, Engine } from "../engine/engine.js";
import type { Failure, Outcome } from "../engine/failure.js";
import type { Work } from "../work.js";
import { tab, work } from "./state.js";
import { type Lane, lanes } from "./workers.js";

/** Long enough for the next key of a number that is being typed. */
const PAUSE = 150;
/** A computation that nobody waits for any more is ended after this long. A shorter one is cheaper than a new worker. */
const PATIENCE = 1000;

type Step<Value> = (engine: Remote<Engine>, given: Work) => Promise<Outcome<Value>>;

export class Job<Value> {
  /** The last good answer. It stays while the next is computed or refused, marked as out of date. */
  readonly value: Signal<Value | undefined> = signal();
  readonly failure: Signal<Failure | undefined> = signal();
  readonly busy = signal(false);
  readonly #answered = signal("");
  readonly #key = computed(() => this.keyOf(work.value));
  #asked = "";
  #runs = 0;
  #current: Promise<unknown> = Promise.resolve();

  constructor(
    readonly lane: Lane,
    private readonly keyOf: (given: Work) => string,
  ) {}

  get isCurrent(): boolean {
    return this.#answered.value === this.#key.value;
  }

  /** Each step's answer is shown as it comes. A later run takes the place of this one. */
  async run(steps: readonly Step<Value>[]): Promise<void> {
    const [run, given, key] = [++this.#runs, work.value, (this.#asked = this.#key.value)];
    this.busy.value = true;
    const impatient = setTimeout(() => run === this.#runs && this.lane.stop(), PATIENCE);
    await this.#current;
    clearTimeout(impatient);
    for (const step of steps) {
      if (run !== this.#runs) return;
      const outcome = await (this.#current = this.lane.ask((engine) => step(engine, given)));
      if (run !== this.#runs) return;
      this.failure.value = outcome?.failure;
      if (outcome?.value === undefined) break;
      [this.value.value, this.#answered.value] = [outcome.value, key];
    }
    this.busy.value = false;
  }

  cancel(): void {
    this.#runs++;
    this.lane.stop();
    this.busy.value = false;
  }

  clear(): void {
    if (this.busy.peek()) this.cancel();
    [this.value.value, this.failure.value, this.#answered.value, this.#asked] = [undefined, undefined, "", ""];
  }

  /** Runs again after each change that bears on it, while it is wanted. */
  follow(isWanted: () => boolean, steps: () => readonly Step<Value>[]): void {
    effect(() => {
      if (!isWanted() || this.#key.value === this.#asked) return undefined;
      const timer = setTimeout(() => void this.run(steps()), this.#asked === "" ? 0 : PAUSE);
      return () => clearTimeout(timer);
    });
  }
}

const keyOf =
  (...parts: readonly (keyof Work)[]) =>
  (given: Work): string =>
    JSON.stringify([given.files.map(({ id, use }) => [id, use]), given.reading, parts.map((part) => given[part])]);

export const reading = new Job<Inspection>(lanes.data, keyOf());
export const risk = new Job<Answer>(lanes.risk, keyOf("risk", "account"));
export const choice = new Job<ChoiceAnswer>(lanes.choice, keyOf("choice", "limits", "account", "point"));
export const study = new Job<Answer>(lanes.study, keyOf("study", "limits", "estimators", "objectives"));
export const progress = signal<Progress | undefined>(undefined);

const riskWith =
  (...detail: Detail[]): Step<Answer> =>
  (engine, given) =>
    engine.risk(given, detail);

/** The figures come first, and the fan, which needs paths of its own, after them. */
function riskSteps(): Step<Answer>[] {
  const whole = riskWith("distribution", "crises", "fan");
  const model = keyOf("risk")(work.value);
  const isFitted = model === fittedModel;
  fittedModel = model;
  return isFitted ? [whole] : [riskWith("distribution", "crises"), whole];
}
let fittedModel = "";

export const testOnThePast = (): Promise<void> =>
  risk.run([riskWith("distribution", "crises", "fan", "record", "dependence")]);

export function runStudy(): Promise<void> {
  progress.value = undefined;
  const onProgress = proxy((made: Progress) => void (progress.value = made));
  return study.run([(engine, given) => engine.study(given, onProgress)]);
}

export function startJobs(): void {
  const hasFiles = computed(() => work.value.files.length > 0);
  effect(() => {
    if (!hasFiles.value) for (const job of [reading, risk, choice, study]) job.clear();
  });
  reading.follow(
    () => hasFiles.value,
    () => [(engine, given) => engine.read(given)],
  );
  risk.follow(() => hasFiles.value && (tab.value === "data" || tab.value === "risk"), riskSteps);
  choice.follow(
    () => hasFiles.value && tab.value === "choice",
    () => [(engine, given) => engine.choose(given)],
  );
}
