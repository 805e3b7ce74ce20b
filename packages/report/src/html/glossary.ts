/** The tooltips of column headings. */
export const GLOSSARY: ReadonlyMap<string, string> = new Map([
  ["return", "The mean return, annualised"],
  ["Sharpe", "Excess return over its standard deviation, annualised"],
  ["Sortino", "Excess return over its downside deviation, annualised"],
  ["drawdown", "The largest fall in wealth from an earlier peak"],
  ["turnover", "The sum of the absolute changes in weight, averaged over the rebalances"],
  ["wealth", "What 1 grew to, after costs"],
  ["no-trade", "Rebalances at which the objective chose to hold cash"],
  ["fallback", "Rebalances at which the model failed and the holdings were kept"],
  ["less 1/N's", "The Sharpe ratio less that of equal weights, with its 95% interval"],
  ["deflated", "The chance that the true Sharpe ratio exceeds what the best of so many tries shows by luck"],
  ["Kupiec", "The p-value that VaR fails as often as promised"],
  ["Christoffersen", "The p-value that VaR fails as often as promised, and not in clusters"],
  ["Basel", "The Basel traffic light on the last 250 periods"],
  ["robust", "The sandwich standard error, which holds if the innovations follow another law"],
]);
