import type { Progress } from "@tailfolio/backtest";

const WIDTH = 24;
/** Work that ends sooner than this draws nothing. */
const REDRAW_MS = 200;
const LOG_MS = 30_000;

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

/** Draws on standard error. Where that is a log and not a terminal, it writes a line every half minute. */
export class ProgressBar {
  readonly #started = performance.now();
  #drawn = this.#started;

  update(progress: Progress): void {
    const now = performance.now();
    const { isTTY } = process.stderr;
    if (now - this.#drawn < (isTTY ? REDRAW_MS : LOG_MS)) return;
    this.#drawn = now;
    const line = progressLine(progress, (now - this.#started) / 1000);
    process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${line}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }
}
