import type { Vector } from "@tailfolio/core-linalg";
import { InputError, type Returns, periodicRate } from "@tailfolio/core-plugin";

/** The data of a study. */
export interface Market {
  readonly returns: Returns;
  /** The simple risk-free return of each row. */
  readonly riskFree: Vector;
}

export function createMarket(returns: Returns, riskFree: number | ArrayLike<number> = 0): Market {
  checkTable(returns);
  return { returns, riskFree: riskFreeByRow(returns, riskFree) };
}

function riskFreeByRow({ dates, periodsPerYear }: Returns, riskFree: number | ArrayLike<number>): Vector {
  if (typeof riskFree === "number") {
    if (!(Math.abs(riskFree) < 1))
      throw new InputError(
        `The risk-free rate cannot be ${riskFree}. Give an annual rate as a decimal: ${Number.isFinite(riskFree) ? `${riskFree / 100} is ${riskFree}` : "0.02 is 2"}%.`,
      );
    return new Float64Array(dates.length).fill(periodicRate(riskFree, periodsPerYear));
  }
  if (riskFree?.length !== dates.length)
    throw new InputError(`Give an annual risk-free rate, or one return for each of the ${dates.length} rows.`);
  const gap = dates.findIndex((_, t) => !Number.isFinite(riskFree[t]));
  if (gap >= 0)
    throw new InputError(`The risk-free rate is missing on ${dates[gap]}. Fill it in, or leave out that date.`);
  return Float64Array.from(riskFree);
}

function checkTable(returns: Returns): void {
  if (!(returns?.values?.data instanceof Float64Array) || !(returns.periodsPerYear > 0)) {
    throw new InputError(
      "The data must be Returns: assets, dates, a matrix of values, kind and periodsPerYear. @tailfolio/data makes them.",
    );
  }
  const { assets, dates, kind, values } = returns;
  if (values.rows !== dates.length || values.columns !== assets.length) {
    throw new InputError(
      `The returns are ${values.rows} by ${values.columns}, but have ${dates.length} dates and ${assets.length} assets.`,
    );
  }
  const twin = new Set(assets).size < assets.length ? assets.find((asset, j) => assets.indexOf(asset) < j) : undefined;
  if (twin !== undefined) throw new InputError(`Two assets are called ${twin}. Rename one.`);
  for (const [name, series] of Object.entries(returns.side ?? {})) {
    if (series?.values?.rows !== dates.length || series.dates.some((date, t) => date !== dates[t]))
      throw new InputError(
        `The side data "${name}" must have the dates of the returns. loadSideData aligns a file to them.`,
      );
  }
  const floor = kind === "simple" ? -1 : -Infinity;
  for (let k = 0; k < values.data.length; k++) {
    if (!(values.data[k] < floor || values.data[k] === Infinity)) continue;
    const where = `${assets[k % assets.length]} on ${dates[Math.floor(k / assets.length)]}`;
    throw new InputError(
      `The return of ${where} is ${values.data[k]}, which no price gives. Returns are decimals: 0.01 is 1%.`,
    );
  }
}

/** The risk-free return over the `horizon` periods after the last row. The last rate known stands for the coming ones. */
export function riskFreeOver(returns: Returns, riskFree: number | ArrayLike<number>, horizon: number): number {
  return (1 + riskFreeByRow(returns, riskFree)[returns.dates.length - 1]) ** horizon - 1;
}
