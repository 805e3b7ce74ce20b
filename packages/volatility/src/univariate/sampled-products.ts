import { type Matrix, gram } from "@tailfolio/core-linalg";

/** The information only steers the search, so this many periods, evenly spaced, are enough for it. */
export const INFORMING_PERIODS = 250;

/** The sum of x x' over all the periods, from a row x for each of those sampled. */
export function productsOver(periods: number, sampled: Matrix): Matrix {
  const products = gram(sampled);
  for (let k = 0; k < products.data.length; k++) products.data[k] *= periods / sampled.rows;
  return products;
}
