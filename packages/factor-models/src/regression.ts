import { type Matrix, cholesky, choleskySolve, gram, multiply, row, transpose } from "@tailfolio/core-linalg";
import { InputError, type Note, type Returns, selectAssets } from "@tailfolio/core-plugin";
import { columnMeans, demean } from "@tailfolio/core-stats";
import type { Structure } from "./structure.js";

export const FACTORS = "factors";
/** A factor of which the others explain all but this share is a combination of them. */
const DEPENDENT = 1e-10;

/** Ken French's files have the risk-free rate beside the factors. */
const isRiskFree = (name: string): boolean => /^rf$/i.test(name);

function valuesOf(table: Returns | undefined): Returns {
  if (!table)
    throw new InputError("The new rows lack the factors. Give them for those dates too.", {
      code: "side-data",
      options: ["factors"],
    });
  const factors = selectAssets(
    table,
    table.assets.flatMap((name, k) => (isRiskFree(name) ? [] : [k])),
  );
  const { assets, dates, values } = factors;
  if (assets.length === 0)
    throw new InputError("The factors hold only RF, the risk-free rate. Give a file with other series.", {
      code: "side-data",
      options: ["factors"],
    });
  const gap = values.data.findIndex((value) => !Number.isFinite(value));
  if (gap < 0) return factors;
  throw new InputError(
    `The factor ${assets[gap % assets.length]} has no return on ${dates[Math.floor(gap / assets.length)]}. Give a fuller file, or narrow the dates.`,
    { code: "dates-not-covered", options: ["factors", "from", "to", "window"] },
  );
}

/** Least squares of each asset on the user's factors, with an intercept. */
export function regression({ values }: Returns, table: Returns, note: Note): Structure {
  const given = valuesOf(table);
  const names = given.assets;
  if (names.length < table.assets.length)
    note("RF is the risk-free rate, so it was not used as a factor.", { code: "side-data", level: "info" });
  if (values.rows < names.length + 2)
    throw new InputError(
      `A regression on ${names.length} factors needs at least ${names.length + 2} returns, but there are ${values.rows}. Give a longer window.`,
      { code: "too-few-returns", options: ["window"] },
    );
  const [mean, factorMeans] = [columnMeans(values), columnMeans(given.values)];
  const [errors, factors] = [demean(values, mean), demean(given.values, factorMeans)];
  const products = gram(factors);
  const root = cholesky(products);
  const isDependent = (lower: Matrix): boolean =>
    names.some((_, k) => row(lower, k)[k] ** 2 < DEPENDENT * row(products, k)[k]);
  if (!root || isDependent(root))
    throw new InputError(
      `Of the factors ${names.join(", ")}, one is constant or a combination of the others. Remove it from the file.`,
      { code: "side-data", options: ["factors"] },
    );
  const loadings = transpose(multiply(transpose(factors), errors));
  for (let j = 0; j < loadings.rows; j++) row(loadings, j).set(choleskySolve(root, row(loadings, j)));
  return {
    names,
    mean,
    loadings,
    errors,
    factors,
    factorsOf: (rows) => demean(valuesOf(rows.side?.[FACTORS]).values, factorMeans),
  };
}
