import { allFinite } from "@tailfolio/core-linalg";
import type { Estimator, Fit, FitContext } from "./contract/estimator.js";
import { blaming, identify } from "./definitions/blame.js";
import { InputError } from "./errors.js";
import { informedFit } from "./informed-fit.js";
import { type Returns, appendReturns, sliceReturns } from "./returns.js";

const DENSE_LIMIT = 10_000;

/** Fits an estimator behind the checks that the contract promises it. */
export function fitEstimator(estimator: Estimator, returns: Returns, context: FitContext): Fit {
  checkWindowSize(estimator, returns.values.rows, returns.values.columns);
  checkValues(returns);
  return blaming(estimator, () =>
    informedFit(estimator, returns, context, (informed) => estimator.fit(returns, informed)),
  );
}

export function checkWindowSize(estimator: Estimator, periods: number, assets: number): void {
  if (assets === 0)
    throw new InputError("No asset has a full history in the window. Shorten the window, or choose other dates.", {
      code: "too-few-returns",
      options: ["window"],
    });
  if (periods < 2)
    throw new InputError(
      `A forecast needs at least 2 returns, but there are ${periods}. Give more data or a longer window.`,
      { code: "too-few-returns", options: ["window"] },
    );
  const most = estimator.maxAssets ?? DENSE_LIMIT;
  if (assets > most) {
    throw new InputError(
      `${assets} assets are too many for ${identify(estimator)}, whose limit is ${most}. Choose fewer, or use the estimator factor, which never lays out every pair.`,
      { code: "too-many-assets", options: ["assets", "estimator"] },
    );
  }
  blaming(estimator, () => estimator.check?.(periods, assets));
}

function checkValues({ assets, dates, values: { rows, columns, data } }: Returns): void {
  if (!allFinite(data)) {
    const k = data.findIndex((value) => !Number.isFinite(value));
    const [asset, date] = [assets[k % columns], dates[Math.floor(k / columns)]];
    throw new InputError(
      data[k] === -Infinity
        ? `${asset} lost everything on ${date}, so it has no log return. Use simple returns, or leave it out.`
        : `${asset} has no usable return on ${date}. Leave out that asset or those dates.`,
      { code: "bad-value", assets: [asset] },
    );
  }
  for (let j = 0; j < columns; j++) {
    let t = 1;
    while (t < rows && data[t * columns + j] === data[j]) t++;
    if (t === rows)
      throw new InputError(
        `${assets[j]} is constant from ${dates[0]} to ${dates[rows - 1]}, so it has no variance to model. Leave it out.`,
        { code: "riskless-asset", options: ["assets"], assets: [assets[j]] },
      );
  }
}

/** The window moved forward over `newRows`, keeping its length. */
export function slideWindow(window: Returns, newRows: Returns): Returns {
  return sliceReturns(appendReturns(window, newRows), newRows.values.rows);
}
