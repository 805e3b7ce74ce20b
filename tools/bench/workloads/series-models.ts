// The series models and laws that rugarch has too, copulas, and paths. Both sides compute standard errors.
import { filled, matrix, toRows } from "@tailfolio/core-linalg";
import { type Returns, context, createRegistry, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { fitEstimator, forecastAt } from "@tailfolio/core-plugin/engine";
import { loadReturns } from "@tailfolio/data/node";
import volatility, { dcc } from "@tailfolio/volatility";
import { seededRandom } from "@tailfolio/core-stats";
import { join } from "node:path";
import { medianTime } from "../harness/ours.js";

interface Answer {
  readonly logLikelihood: number;
  readonly variance: number;
}
interface Verdict {
  readonly same: boolean;
  readonly detail: string;
}

const ROWS = 5000;
const [HORIZON, PATHS] = [10, 100_000];
const registry = createRegistry([volatility]);

async function lastRows(folder: string, file: string, rows: number, columns: number): Promise<Returns> {
  const { returns } = await loadReturns(join(folder, file), { returns: "log" });
  return selectAssets(sliceReturns(returns, returns.dates.length - rows), [...Array(columns).keys()]);
}

/** Returns in per cent with a measure of their variance. No file has a realised measure, so both are simulated. */
function withMeasure(rows: number): { series: Float64Array; measure: Float64Array } {
  const [random, measure] = [seededRandom(1), new Float64Array(rows)];
  let level = 0;
  const series = measure.map((_, t) => {
    const z = random.normal();
    const value = Math.exp(level / 2) * z;
    measure[t] = Math.exp(-0.2 + level - 0.07 * z + 0.07 * (z * z - 1) + 0.4 * random.normal());
    level = 0.08 + 0.4 * Math.log(measure[t]) + 0.57 * level;
    return value;
  });
  return { series, measure };
}

/** The packages start their recursions differently, which moves a likelihood by a few units. */
function compareFits(ours: Answer, theirs: Answer): Verdict {
  const [lead, gap] = [ours.logLikelihood - theirs.logLikelihood, Math.sqrt(ours.variance / theirs.variance) - 1];
  return {
    same: lead > -3 && Math.abs(gap) < 0.03,
    detail: `our log-likelihood less theirs is ${lead.toFixed(1)}, and the last volatility differs by ${(100 * gap).toFixed(1)}%`,
  };
}

function seriesWorkload(spec: string, rugarch: Record<string, unknown>, withErrors = true): object {
  const model = registry.create("seriesModels", spec);
  return {
    id: `model-${spec.replace(/.*distribution=/, "").replace(/[:=,]/g, "-")}`,
    title: `${spec}, 5,000 returns`,
    async prepare(folder: string, { rows = ROWS } = {}) {
      const index = await lastRows(folder, "sp500-nasdaq-daily-prices.csv", rows, 1);
      const { series, measure } = model.sideData
        ? withMeasure(rows)
        : { series: index.values.data.map((value) => 100 * value), measure: undefined };
      const table = measure && { ...index, assets: ["x"], values: matrix(rows, 1, measure) };
      const run = (): Answer => {
        const fit = model.fit(series, { side: table && { realised: table, regressors: table } });
        if (withErrors) fit.standardErrors?.();
        return { logLikelihood: fit.logLikelihood, variance: fit.variances[rows - 1] };
      };
      return { input: { series, measure, rugarch }, run };
    },
    peers: [{ name: "rugarch", script: "rugarch_fit.R", target: 10 }],
    compare: compareFits,
    growth: { rows: [{ rows: 500 }, { rows: 5000 }] },
  };
}

const wide =
  (innovations: "normal" | "empirical") =>
  async (folder: string, { assets = 471 } = {}) => {
    const returns = await lastRows(folder, "sp500-471-stocks-daily-prices.csv.gz", 1000, assets);
    const run = (): number =>
      fitEstimator(dcc({ innovations }), returns, context())
        .forecast()
        .portfolio(filled(assets, 1 / assets))
        .quantile(0.05);
    return { input: { folder }, run };
  };

export default [
  seriesWorkload("figarch", { model: "fiGARCH" }),
  {
    ...seriesWorkload("figarch", {}, false),
    id: "model-figarch-arch",
    title: "figarch without standard errors, 5,000 returns",
    peers: [{ name: "arch", script: "arch_figarch.py", target: 10 }],
  },
  seriesWorkload("igarch", { model: "iGARCH" }),
  seriesWorkload("component-garch", { model: "csGARCH" }),
  seriesWorkload("realised-garch", { model: "realGARCH" }),
  seriesWorkload("aparch", { model: "apARCH" }),
  seriesWorkload("garch:ar=1,ma=1", { arma: [1, 1] }),
  seriesWorkload("garch:inMean=volatility", { inMean: true }),
  seriesWorkload("garch:varianceRegressors=x", { regressor: true }),
  ...Object.entries({ "skew-normal": "snorm", "skew-ged": "sged", jsu: "jsu", nig: "nig" }).map(([law, distribution]) =>
    seriesWorkload(`garch:distribution=${law}`, { distribution }),
  ),
  {
    id: "model-copula",
    title: "DCC t copula over skewed t margins, 10 assets by 1,000 days",
    async prepare(folder: string) {
      const returns = await lastRows(folder, "dow29-daily-prices.csv", 1000, 10);
      const estimator = dcc({ model: "garch:distribution=skew-t", innovations: "t-copula" });
      return {
        input: { rows: toRows(returns.values) },
        run: () => fitEstimator(estimator, returns, context()).summary?.(),
      };
    },
    peers: [{ name: "rmgarch", script: "copula.R", target: 10 }],
    compare(
      ours: { logLikelihood: number; parameters: Record<string, number> },
      theirs: { logLikelihood: number; parameters: number[] },
    ): Verdict {
      const lead = ours.logLikelihood - theirs.logLikelihood;
      const [nu, their] = [ours.parameters.nu, theirs.parameters[2]];
      return {
        same: lead > -10 && Math.abs(nu / their - 1) < 0.15,
        detail: `our log-likelihood less theirs is ${lead.toFixed(1)}; ${nu.toFixed(1)} degrees of freedom against ${their.toFixed(1)}`,
      };
    },
  },
  {
    id: "dcc-paths",
    title: "One of 100,000 paths of DCC, 29 assets over ten days",
    units: PATHS,
    maxMegabytes: 300,
    async prepare(folder: string) {
      const [window, estimator] = [await lastRows(folder, "dow29-daily-prices.csv", 1000, 29), dcc()];
      const fit = fitEstimator(estimator, window, context());
      const run = (): { volatility: number } => {
        const forecast = forecastAt({ estimator, fit, window, horizon: HORIZON, paths: PATHS, context: context() });
        return { volatility: Math.sqrt(forecast.portfolio(filled(29, 1 / 29)).variance) };
      };
      return { input: { rows: toRows(window.values), horizon: HORIZON }, run };
    },
    peers: [{ name: "rmgarch", script: "dcc_paths.R", target: 20 }],
    compare(ours: { volatility: number }, theirs: { volatility: number }): Verdict {
      const gap = ours.volatility / theirs.volatility - 1;
      return {
        same: Math.abs(gap) < 0.06,
        detail: `volatility differs by ${(100 * gap).toFixed(1)}%, on their 2,000 paths`,
      };
    },
  },
  {
    id: "dcc-empirical-471",
    title: "DCC with empirical innovations, 471 assets by 1,000 days",
    prepare: wide("empirical"),
    growth: { assets: [{ assets: 47 }, { assets: 470 }] },
    peers: [
      {
        name: "our normal DCC",
        target: 0.5,
        async measure({ folder }: { folder: string }) {
          return medianTime((await wide("normal")(folder)).run);
        },
      },
    ],
  },
];
