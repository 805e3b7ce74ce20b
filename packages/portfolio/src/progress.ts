import type { Progress } from "@tailfolio/backtest";

/** How a call is watched and stopped. Its answer does not depend on these. */
export interface Watching {
  /** Stops the call between two steps of its work, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
  /** Is told as the steps of the work are done. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** How long the thread may be kept from its timers, signals and messages, where a step's end allows. */
const BREATH_MS = 50;

/** Gives what to call, and wait for, before each of `total` steps and after the last. */
export function stepCounter({ signal, onProgress }: Watching, total: number): () => Promise<void> {
  let [done, lastBreath] = [0, performance.now()];
  return async () => {
    onProgress?.({ done: Math.min(done++, total), total, resumed: 0 });
    if (signal && performance.now() - lastBreath > BREATH_MS) {
      await new Promise((resume) => setTimeout(resume));
      lastBreath = performance.now();
    }
    signal?.throwIfAborted();
  };
}
