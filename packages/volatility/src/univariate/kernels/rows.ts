import type { Kernel, Vector } from "@tailfolio/core-linalg";

/** Under this many periods, copying into a kernel's memory costs more than it saves. */
const FEWEST_PERIODS = 16;
/** Enough for a series of 100,000 periods. */
export const SERIES_MEGABYTES = 8;

/** Rows of one length in a kernel's memory. Each has room for one more entry than its view shows. */
export interface Rows<Exports> {
  readonly exports: Exports;
  /** The address of the first row, and the bytes from one to the next. */
  readonly at: number;
  readonly stride: number;
  readonly rows: readonly Vector[];
  /** All of them, with the gaps between. */
  readonly memory: Vector;
}

/** Gives `count` rows of any length, or nothing where the plain twin should run. A search asks for one length many times. */
export function rowsIn<Exports>(
  kernelOf: () => Kernel<Exports> | undefined,
  count: number,
  spare = 0,
): (periods: number) => Rows<Exports> | undefined {
  let last: Rows<Exports> | undefined;
  const layOut = ({ exports, base, reserve }: Kernel<Exports>, periods: number): Rows<Exports> => {
    const width = (periods + 2) & ~1;
    const memory = new Float64Array(reserve(base + 8 * (count * width + spare)), base, count * width + spare);
    const rows = Array.from({ length: count }, (_, k) => memory.subarray(k * width, k * width + periods));
    return { exports, at: base, stride: 8 * width, rows, memory };
  };
  return (periods) => {
    const kernel = periods < FEWEST_PERIODS ? undefined : kernelOf();
    if (!kernel) return undefined;
    // A view is emptied when the memory grows, so it then fails this test too.
    return last?.rows[0].length === periods ? last : (last = layOut(kernel, periods));
  };
}
