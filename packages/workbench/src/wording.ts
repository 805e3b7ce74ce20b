// The page's words for the request's options. One that is not here, by its key or its field's path, is labelled by its key, and explained by its declaration.

interface Wording {
  readonly label: string;
  readonly hint?: string;
  readonly placeholder?: string;
}

const WORDING: Readonly<Record<string, Wording>> = {
  alpha: { label: "Confidence", hint: "At 99%, the loss passes the VaR one time in a hundred.", placeholder: "95%" },
  horizon: { label: "Time ahead", hint: "How long the portfolio is bought and held, such as 10 days." },
  window: {
    label: "History to use",
    hint: "How many of the latest returns the model is fitted on.",
    placeholder: "all",
  },
  "study.window": {
    label: "History to use",
    hint: "How many returns each rebalance is fitted on.",
    placeholder: "two years, or 60 returns",
  },
  "study.weights": { label: "A fixed mix" },
  step: { label: "Rebalance" },
  cost: { label: "Trading cost", hint: "A share of the amount traded, such as 0.1%. By asset: A=0.001,B=0.002." },
  costAware: { label: "Weigh the costs when choosing" },
  riskFree: { label: "Return on cash", hint: "A year's rate, such as 2%, or a file of rates." },
  stress: { label: "Periods to replay" },
  prices: { label: "Today's prices" },
  curve: { label: "Yield curve" },
  impliedVolatility: {
    label: "Implied volatility",
    hint: "Type the underlying's name, then give a file such as the VIX's.",
  },
  skip: { label: "Rows to leave out" },
  holdingsColumns: { label: "Columns of the statement" },
  maxWeight: { label: "Most in one asset", hint: "Such as 30%.", placeholder: "100%" },
  minWeight: { label: "Least in one asset", hint: "Below 0 allows short positions.", placeholder: "0%" },
  limits: { label: "A file of limits" },
  bounds: { label: "Limits on single assets" },
  groups: { label: "Limits on groups" },
  linear: { label: "Limits on sums" },
  frontier: { label: "Points on the frontier", hint: "How many portfolios to trace." },
  input: { label: "Prices or returns" },
  asset: { label: "Name of the asset" },
  confidence: { label: "Further levels" },
  by: { label: "Break down by" },
  maxVar: { label: "Most VaR" },
  maxVarMoney: { label: "Most VaR in money" },
  maxRelativeVar: { label: "Most VaR against the benchmark" },
  maxVarBy: { label: "Most VaR of each group" },
  varColumn: { label: "Column of VaR" },
  account: { label: "Holdings" },
};

/** A model's own options keep their names, which the manual and the command line use. */
export function wordingOf(field: string): Wording {
  if (Object.hasOwn(WORDING, field)) return WORDING[field];
  const path = field.split(".").filter((part) => !/^\d+$/.test(part));
  const key = (path.at(-1) as string).replace(/#\d+$/, "");
  const isOfModel = /^(estimators|objectives)\.\d+\.|^(risk|choice|study|limits)\.[^.]+\./.test(field);
  if (!isOfModel && Object.hasOwn(WORDING, key)) return WORDING[key];
  return {
    label: key
      .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
      .replace(/^./, (letter) => letter.toUpperCase()),
  };
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
