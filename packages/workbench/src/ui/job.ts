// Keeps one answer in step with what was typed. An answer and a failure each carry the key of the request that made them.
import { batch, computed, effect, signal, untracked } from "@preact/signals";
import type { Remote } from "comlink";
import type { Engine } from "../engine/engine.js";
import type { Outcome, Remark } from "../engine/failure.js";
import { type Work, entryAt, onlyChange } from "../work.js";
import { work } from "./state.js";
import type { Lane } from "./workers.js";

/** Long enough for the next key of a number that is being typed. */
const PAUSE = 150;
/** A computation that nobody waits for any more is ended after this long. A shorter one is cheaper than a new worker. */
const PATIENCE = 1000;
/** So many answers come back at once on an undo, or on a return to a point of the frontier. */
const MOST_KEPT = 8;

export type Step<Value> = (engine: Remote<Engine>, given: Work) => Promise<Outcome<Value>>;

export class Job<Value> {
  readonly #key = computed(() => this.keyOf(work.value));
  readonly #shown = signal<{ key: string; value: Value } | undefined>(undefined);
  readonly #failed = signal<{ key: string; work: Work; failures: readonly Remark[] } | undefined>(undefined);
  readonly #kept = new Map<string, Value>();
  readonly #asked = signal("");
  readonly #isRunning = signal(false);
  #isWanted = (): boolean => false;
  #runs = 0;
  #lastGood?: Work;
  #current: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly lane: Lane,
    private readonly keyOf: (given: Work) => string,
  ) {}

  /** The last good answer. It stays while the next is computed or refused, marked as out of date. */
  get value(): Value | undefined {
    return this.#shown.value?.value;
  }

  get isCurrent(): boolean {
    return this.#shown.value?.key === this.#key.value;
  }

  get isBusy(): boolean {
    return this.#isRunning.value || (this.#isWanted() && this.#asked.value !== this.#key.value);
  }

  /** Until the next answer, one stays only at a field that is as it was, so that the form does not jump at each key. */
  get failures(): readonly Remark[] {
    const { key, work: then, failures = [] } = this.#failed.value ?? {};
    if (key === this.#key.value || !then) return failures;
    const isAsItWas = (field: string): boolean => entryAt(then, field) === entryAt(work.value, field);
    return this.isBusy ? failures.filter(({ fields }) => fields.length > 0 && fields.every(isAsItWas)) : [];
  }

  /** The answer to the settings as they are, once it is on the screen; nothing if they are refused. */
  settled(): Promise<Value | undefined> {
    return new Promise((resolve) => {
      const stop = effect(() => {
        if (this.isBusy) return;
        resolve(this.isCurrent ? this.value : undefined);
        queueMicrotask(() => stop());
      });
    });
  }

  /** Each step's answer is shown as it comes. A later run takes the place of this one. */
  async run(steps: readonly Step<Value>[]): Promise<void> {
    const [run, given, key] = [++this.#runs, work.value, this.#key.value];
    const isLatest = (): boolean => run === this.#runs;
    this.#set(key, true);
    const impatient = setTimeout(() => isLatest() && this.lane.stop(), PATIENCE);
    await this.#current;
    clearTimeout(impatient);
    for (const step of steps) {
      const asking = this.lane.ask((engine) => step(engine, given), isLatest);
      if (isLatest()) this.#current = asking;
      const { value, failures } = await asking;
      if (!isLatest()) return;
      this.#failed.value = failures && {
        key,
        work: given,
        failures: failures.map((each) => this.#placed(each, given)),
      };
      if (value === undefined) break;
      this.#lastGood = given;
      this.#shown.value = { key, value };
      if (step === steps.at(-1)) this.#keep(key, value);
    }
    this.#isRunning.value = false;
  }

  cancel(): void {
    this.#runs++;
    this.lane.stop();
    this.#isRunning.value = false;
  }

  clear(): void {
    this.#runs++;
    this.#kept.clear();
    batch(() => {
      this.#shown.value = this.#failed.value = undefined;
      this.#set("", false);
    });
  }

  /** Runs again after each change that bears on it, while it is wanted. */
  follow(isWanted: () => boolean, steps: () => readonly Step<Value>[]): void {
    this.#isWanted = isWanted;
    effect(() => {
      const key = this.#key.value;
      if (!isWanted() || key === this.#asked.value) return undefined;
      if (this.#kept.has(key)) return untracked(() => this.#recall(key));
      const timer = setTimeout(() => void this.run(steps()), this.#asked.value === "" ? 0 : PAUSE);
      return () => clearTimeout(timer);
    });
  }

  /** A failure that names no field belongs to the one field that has changed since the last answer. */
  #placed(failure: Remark, given: Work): Remark {
    const field = failure.fields.length === 0 && this.#lastGood && onlyChange(this.#lastGood, given);
    return field ? { ...failure, fields: [field] } : failure;
  }

  #recall(key: string): undefined {
    this.#lastGood = work.value;
    this.#runs++;
    this.#shown.value = { key, value: this.#kept.get(key) as Value };
    this.#failed.value = undefined;
    this.#set(key, false);
  }

  #keep(key: string, value: Value): void {
    this.#kept.set(key, value);
    if (this.#kept.size > (this.#isWanted() ? MOST_KEPT : 0))
      this.#kept.delete(this.#kept.keys().next().value as string);
  }

  #set(asked: string, isRunning: boolean): void {
    batch(() => ([this.#asked.value, this.#isRunning.value] = [asked, isRunning]));
  }
}
