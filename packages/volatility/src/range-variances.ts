import { matrix } from "@tailfolio/core-linalg";
import { InputError, type Returns } from "@tailfolio/core-plugin";

/**
 * Parkinson's (1980) measure of each period's variance, ln(high / low)² / (4 ln 2), as the side data `realised`. It is 0,
 * which models take for no measure, where a price is missing or the high is not above the low.
 * @param highs The highest prices, in a table with the rows and assets of `lows`.
 * @throws InputError if the two tables differ in size.
 */
export function rangeVariances(highs: Returns, lows: Returns): Returns {
  const { rows, columns, data } = highs.values;
  if (rows !== lows.values.rows || columns !== lows.values.columns)
    throw new InputError("The highs and the lows must have the same rows and assets.");
  const variances = data.map((high, k) => {
    const low = lows.values.data[k];
    return low > 0 && high > low ? Math.log(high / low) ** 2 / (4 * Math.LN2) : 0;
  });
  return { ...highs, values: matrix(rows, columns, variances) };
}
