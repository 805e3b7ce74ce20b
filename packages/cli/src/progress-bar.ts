import type { Progress } from "@tailfolio/backtest";

const WIDTH = 24;
const REDRAW_MS = 100;

function clock(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function progressLine({ done, total, resumed }: Progress, elapsedSeconds: number): string {
  const filled = Math.floor((WIDTH * done) / total);
  // Blocks from checkpoints took no time, so they say nothing about the pace.
  const left = done > resumed ? `, ${clock((elapsedSeconds * (total - done)) / (done - resumed))} left` : "";
  return `[${"#".repeat(filled)}${".".repeat(WIDTH - filled)}] ${Math.floor((100 * done) / total)}%${left}`;
}

/** Draws on standard error, and only where that is a terminal. */
export class ProgressBar {
  readonly #started = performance.now();
  #drawn = -Infinity;

  update(progress: Progress): void {
    const now = performance.now();
    if (!process.stderr.isTTY || now - this.#drawn < REDRAW_MS) return;
    this.#drawn = now;
    process.stderr.write(`\r\x1b[K${progressLine(progress, (now - this.#started) / 1000)}`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }
}
