import type { Performance } from "@tailfolio/backtest";
import { percent } from "../tables/figures.js";
import { type Content, type Section, folded, markup, picker, shadedCell, table } from "./markup.js";
import { type WealthPath, fallsOf, wealthPath } from "./wealth-path.js";

const FALLS = 5;

export function worstPeriodsSection(strategies: readonly Performance[], benchmark: Performance): Section {
  const all = [...strategies, benchmark].map((each) => ({ ...each, path: wealthPath(each) }));
  const { path: market } = all[all.length - 1];
  const falls = fallsOf(market).slice(0, FALLS);
  const common = all.map(({ name, path: { values } }) => [
    name,
    ...falls.map(({ peak, trough, depth }) => {
      const change = values[trough] / values[peak] - 1;
      return shadedCell(percent(change, 1), (change + depth) / depth);
    }),
  ]);
  const own = all.map(({ name, path, returns, dates }) => {
    const [fall] = fallsOf(path);
    const worst = returns.reduce((lowest, value, t) => (value < returns[lowest] ? t : lowest), 0);
    const when = [fall?.peak, fall?.trough, fall?.recovery].map((t) => (t === undefined ? "-" : path.dates[t]));
    return [name, percent(fall?.depth ?? 0, 1), ...when, percent(returns[worst]), dates[worst]];
  });
  const spans = falls.map(({ peak, trough }) => `${market.dates[peak]}\nto ${market.dates[trough]}`);
  const ownHeader = ["strategy", "drawdown", "peak", "trough", "recovered", "worst period", "on"];
  return {
    title: "Worst periods",
    lead: `Returns over the deepest falls of ${benchmark.name}, from peak to trough. Blue did better than ${benchmark.name}, and orange worse.`,
    content: [
      falls.length > 0 && table({ header: ["strategy", ...spans], rows: common }, benchmark.name),
      markup`<h3>The deepest drawdowns</h3>`,
      picker(
        "Strategy",
        all.map(({ name, path }) => [name, drawdownTable(path)]),
      ),
      folded(
        "Each strategy's own deepest fall and worst period",
        table({ header: ownHeader, rows: own }, benchmark.name),
      ),
    ],
  };
}

function drawdownTable(path: WealthPath): Content {
  const { dates } = path;
  const rows = fallsOf(path)
    .slice(0, FALLS)
    .map(({ peak, trough, recovery, depth }) => [
      dates[peak],
      percent(depth, 1),
      dates[trough],
      recovery === undefined ? "not yet" : dates[recovery],
      String(trough - peak),
      recovery === undefined ? "-" : String(recovery - trough),
    ]);
  const header = ["peak", "depth", "trough", "recovered", "periods falling", "periods to recover"];
  return rows.length > 0 ? table({ header, rows }) : markup`<p>Its wealth never fell.</p>`;
}
