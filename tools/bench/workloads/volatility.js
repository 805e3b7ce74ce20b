import { column, filled, toRows } from "@tailfolio/core-linalg";
import { context, fitEstimator, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { loadReturns } from "@tailfolio/data/node";
import { dcc, egarch, garch, gjr } from "@tailfolio/volatility";
import { join } from "node:path";

const PROCESSES = { garch, gjr, egarch };
/** A likelihood counts as lower when it is short by more than this. */
const MARGIN = 1e-3;
const DOW_WINDOWS = 928;

const load = async (folder, file, options) =>
  (await loadReturns(join(folder, file), { returns: "log", ...options })).returns;
/** The peers need per cent. */
const percent = (values) => values.map((value) => 100 * value);

async function index(folder, { rows = 5031 } = {}) {
  const { values } = await load(folder, "sp500-nasdaq-daily-prices.csv", { assets: ["SP500"], to: "2019-12-31" });
  return [percent(values.data.slice(-rows))];
}

async function dowWindows(folder) {
  const { assets, values } = await load(folder, "dow29-daily-prices.csv");
  return assets.flatMap((_, j) => {
    const series = percent(column(values, j));
    return Array.from({ length: Math.floor((series.length - 250) / 125) + 1 }, (_, k) =>
      series.slice(125 * k, 125 * k + 250),
    );
  });
}

/** Whether an error in EGARCH's log variance grows over the sample: its slope in the last one, multiplied up, exceeds 1. */
const amplifies = ({ alpha, gamma, beta }, standardised) =>
  standardised.reduce((total, z) => total + Math.log(Math.abs(beta - (alpha * Math.abs(z) + gamma * z) / 2)), 0) > 0;

/** Fits every series of a panel, and sets our likelihood beside that of the peer's estimate under the same start-up rule. */
function seriesWorkload({ process, distribution = "normal", panelOf, allowed = 0, ...workload }) {
  return {
    ...workload,
    async prepare(folder, size) {
      const [panel, model] = [await panelOf(folder, size), PROCESSES[process]({ distribution })];
      const fit = (series) => {
        const fitted = model.fit(series);
        return {
          logLikelihood: fitted.logLikelihood,
          converged: fitted.converged,
          variance: fitted.forecast().variance,
        };
      };
      return { input: { panel, process, distribution }, run: () => ({ panel, fits: panel.map(fit) }) };
    },
    compare({ panel, fits }, estimates) {
      let amplifying = 0;
      const gaps = fits.map(({ logLikelihood }, k) => {
        const theirs = PROCESSES[process]({ distribution }).likelihood(Float64Array.from(panel[k]));
        const point = theirs.pointOf(estimates[k]);
        const gap = logLikelihood - theirs.evaluate(point, point.slice()) + panel[k].length * Math.log(theirs.scale);
        if (gap < -MARGIN && process === "egarch" && amplifies(estimates[k], theirs.path.standardised)) amplifying++;
        return gap;
      });
      const lower = gaps.filter((gap) => gap < -MARGIN).length;
      const higher = gaps.filter((gap) => !(gap <= MARGIN)).length;
      const stopped = fits.filter(({ converged }) => !converged).length;
      const detail =
        gaps.length === 1
          ? `our log-likelihood less theirs is ${gaps[0].toPrecision(2)}`
          : `of ${gaps.length}, ours is lower in ${lower} and higher in ${higher}; ${stopped} did not converge`;
      const cause = amplifying > 0 ? `; in ${amplifying} of the lower, their filter amplifies its errors` : "";
      return { same: lower <= allowed * gaps.length, detail: detail + cause };
    },
  };
}

const arch = (target) => ({ name: "arch", script: "arch_garch.py", target });
const tenTimesTheRows = { rows: [{ rows: 1200 }, { rows: 12000 }] };

function dccWorkload({ file, assets, options, ...workload }) {
  return {
    ...workload,
    async prepare(folder, { rows = 1000, columns = assets } = {}) {
      const all = await load(folder, file);
      const returns = selectAssets(sliceReturns(all, all.dates.length - rows), [...Array(columns).keys()]);
      const { logLikelihood } = workload.peers ? fitEstimator(dcc(options), returns, context()).summary() : {};
      return {
        input: workload.peers && { rows: toRows(returns.values) },
        run() {
          const forecast = fitEstimator(dcc(options), returns, context()).forecast();
          return { logLikelihood, volatility: Math.sqrt(forecast.portfolio(filled(columns, 1 / columns)).variance) };
        },
      };
    },
    compare(ours, theirs) {
      const [lead, gap] = [ours.logLikelihood - theirs.logLikelihood, ours.volatility / theirs.volatility - 1];
      return {
        same: Math.abs(gap) < 0.015 && lead > -MARGIN,
        detail: `our log-likelihood less theirs is ${lead.toFixed(0)}, and volatility differs by ${(100 * gap).toFixed(1)}%`,
      };
    },
  };
}

export default [
  seriesWorkload({
    id: "series-garch",
    title: "GARCH(1,1), 5,031 returns",
    process: "garch",
    panelOf: index,
    peers: [
      arch(25),
      { name: "tseries", script: "tseries_garch.R", target: 15 },
      { name: "fGarch", script: "fgarch_garch.R" },
    ],
    growth: tenTimesTheRows,
  }),
  seriesWorkload({
    id: "series-gjr-t",
    title: "GJR-t, 5,031 returns",
    process: "gjr",
    distribution: "t",
    panelOf: index,
    peers: [arch(8)],
    growth: tenTimesTheRows,
  }),
  seriesWorkload({
    id: "series-egarch",
    title: "EGARCH, 5,031 returns",
    process: "egarch",
    panelOf: index,
    peers: [arch(8)],
    growth: tenTimesTheRows,
  }),
  ...[
    ["garch", "normal", "GARCH(1,1)"],
    ["gjr", "t", "GJR-t"],
    ["egarch", "normal", "EGARCH"],
  ].map(([process, distribution, name]) =>
    seriesWorkload({
      id: `windows-${process}`,
      title: `${name}, one of every 250-day window of the Dow stocks`,
      process,
      distribution,
      panelOf: dowWindows,
      units: DOW_WINDOWS,
      allowed: 0.01,
      peers: [arch()],
    }),
  ),
  dccWorkload({
    id: "dcc-29",
    title: "DCC, 29 assets by 1,000 days",
    file: "dow29-daily-prices.csv",
    assets: 29,
    peers: [{ name: "rmgarch", script: "dcc.R", target: 50 }],
    growth: { rows: [{ rows: 400 }, { rows: 4000 }] },
  }),
  dccWorkload({
    id: "dcc-kernel",
    title: "DCC with kernel innovations, 29 assets by 1,000 days",
    file: "dow29-daily-prices.csv",
    assets: 29,
    options: { innovations: "kernel" },
  }),
  dccWorkload({
    id: "dcc-471",
    title: "DCC, 471 assets by 1,000 days",
    file: "sp500-471-stocks-daily-prices.csv.gz",
    assets: 471,
    maxMegabytes: 1000,
    growth: { assets: [{ columns: 47 }, { columns: 470 }] },
  }),
];
