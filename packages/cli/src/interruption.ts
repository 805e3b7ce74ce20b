import { setImmediate as nextTurn } from "node:timers/promises";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Aborts at the first signal, and then leaves no listener behind, so that a second signal ends the process. */
export function listenForSignals(): { readonly signal: AbortSignal; stop(): void } {
  const controller = new AbortController();
  const stop = (): void => SIGNALS.forEach((name) => process.off(name, heard));
  function heard(name: NodeJS.Signals): void {
    stop();
    controller.abort(name);
  }
  for (const name of SIGNALS) process.on(name, heard);
  return { signal: controller.signal, stop };
}

/** Lets `work` clean up after a signal, and then ends the process by that signal, as a shell expects. */
export async function interruptibly<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const { signal, stop } = listenForSignals();
  try {
    return await work(signal);
  } finally {
    stop();
    if (signal.aborted) process.kill(process.pid, signal.reason as NodeJS.Signals);
  }
}

/** Holds a signal back until `work` is over, so that it leaves no temporary file. */
export function uninterrupted<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  return interruptibly(async () => {
    try {
      return await work();
    } finally {
      // Node hears of signals when it polls, and only the second turn is sure to come after a poll.
      await nextTurn();
      await nextTurn();
    }
  });
}
