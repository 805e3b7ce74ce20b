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
