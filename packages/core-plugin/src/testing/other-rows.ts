import { matrix } from "@tailfolio/core-linalg";
import type { Returns } from "../returns.js";

/**
 * The same table in the middle of a longer array, as a slice of a history is. The rows around it are its own times
 * `factor`, so whatever reads them answers differently for each factor.
 */
export function amidOtherRows(returns: Returns, factor: number): Returns {
  const { rows, columns, data } = returns.values;
  const margin = Math.max(data.length, 64 * columns);
  const memory = new Float64Array(data.length + 2 * margin).map((_, k) => factor * data[k % data.length]);
  memory.set(data, margin);
  const side = returns.side && Object.entries(returns.side).map(([name, own]) => [name, amidOtherRows(own, factor)]);
  return {
    ...returns,
    values: matrix(rows, columns, memory.subarray(margin, margin + data.length)),
    ...(side && { side: Object.fromEntries(side) }),
  };
}
