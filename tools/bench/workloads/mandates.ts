// One decision, from a window of returns to checked weights, beside skfolio.
import { type Vector, toRows } from "@tailfolio/core-linalg";
import { type Limits, context, createRegistry, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { choosePortfolio, constraintsOf, fitEstimator } from "@tailfolio/core-plugin/engine";
import { loadReturns } from "@tailfolio/data/node";
import downsideRisk from "@tailfolio/downside-risk";
import optimizers from "@tailfolio/optimizers";
import volatility from "@tailfolio/volatility";
import { join } from "node:path";
import { measurePeer } from "../harness/peer.js";

const STOCKS = "sp500-471-stocks-daily-prices.csv.gz";
const registry = createRegistry([volatility, optimizers, downsideRisk]);

interface Size {
  readonly assets: number;
  readonly rows: number;
}

interface Mandate {
  readonly id: string;
  readonly objective: string;
  readonly limits?: Limits;
  /** The options of skfolio's `model`, which is MeanRisk by default. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly model?: string;
  readonly shrunk?: boolean;
  readonly size?: Size;
  /** The answer comes from a rule, so its weights are compared, to this tolerance, and not its loss. */
  readonly within?: number;
}

interface Answer {
  readonly weights: readonly number[];
}

function workloadOf(prefix: string, usual: Size, target: number, mandate: Mandate): object {
  const {
    id,
    objective: name,
    limits = {},
    options,
    model = "MeanRisk",
    shrunk = false,
    size = usual,
    within,
  } = mandate;
  const [estimator, objective] = [
    registry.create("estimators", shrunk ? "ledoit-wolf" : "sample"),
    registry.create("objectives", name),
  ];
  const windowIn = async (folder: string, { assets, rows }: Size): Promise<ReturnType<typeof sliceReturns>> => {
    const { returns } = await loadReturns(join(folder, STOCKS));
    return selectAssets(
      sliceReturns(returns, returns.dates.length - rows),
      Array.from({ length: assets }, (_, j) => j),
    );
  };
  let lossOf: ((weights: Vector) => number) | undefined;
  return {
    id: `${prefix}-${id}`,
    title: `${name}${mandate.limits ? ` ${JSON.stringify(limits)}` : ""}, ${size.assets} assets by ${size.rows.toLocaleString("en")}`,
    growth: { rows: [{ rows: 100 }, { rows: 1000 }], assets: [{ assets: 47 }, { assets: 470 }] },
    async prepare(folder: string, given?: Partial<Size>) {
      const window = await windowIn(folder, { ...size, ...given });
      const run = async (): Promise<Answer> => {
        const forecast = fitEstimator(estimator, window, context()).forecast();
        const { weights } = await choosePortfolio({
          forecast,
          objective,
          limits,
          registry,
          window: () => window,
          context: context(),
        });
        return { weights: Array.from(weights) };
      };
      return { run, input: { folder, returns: toRows(window.values), model, options, shrunk } };
    },
    peers: [
      {
        name: "skfolio",
        target,
        async measure(input: { folder: string }) {
          const window = await windowIn(input.folder, size);
          const forecast = fitEstimator(estimator, window, context()).forecast();
          lossOf = objective.pose(forecast, constraintsOf(limits, window.assets), context()).loss;
          return measurePeer({ script: "skfolio_mandates.py" }, input);
        },
      },
    ],
    compare({ weights }: Answer, theirs: readonly number[]) {
      const gap = Math.max(...weights.map((weight, i) => Math.abs(weight - theirs[i])));
      if (within !== undefined || !lossOf)
        return { same: gap < (within ?? 0), detail: `weights within ${gap.toExponential(0)}` };
      const [ours, peer] = [weights, theirs].map((found) => lossOf?.(Float64Array.from(found)) ?? NaN);
      const excess = (ours - peer) / Math.abs(peer);
      return {
        same: excess < 1e-4,
        detail: `our loss is ${excess > 0 ? "above" : "below"} theirs by ${Math.abs(excess).toExponential(0)}`,
      };
    },
  };
}

const MEASURES = {
  es: "CVAR",
  evar: "EVAR",
  "worst-loss": "WORST_REALIZATION",
  semideviation: "SEMI_DEVIATION",
  mad: "MEAN_ABSOLUTE_DEVIATION",
  cdar: "CDAR",
  "max-drawdown": "MAX_DRAWDOWN",
  "average-drawdown": "AVERAGE_DRAWDOWN",
  ulcer: "ULCER_INDEX",
};
const measured = (measure: keyof typeof MEASURES): Mandate["options"] => ({
  risk_measure: MEASURES[measure],
  ...(measure === "semideviation" && { min_acceptable_return: 0 }),
});
const [RATIO, RETURN] = ["MAXIMIZE_RATIO", "MAXIMIZE_RETURN"].map((goal) => ({ objective_function: goal }));

const EXACT: Mandate[] = [
  ...(Object.keys(MEASURES) as (keyof typeof MEASURES)[]).map((measure) => ({
    id: measure,
    objective: `min-risk:measure=${measure}`,
    options: measured(measure),
  })),
  { id: "ratio-evar", objective: "max-ratio:measure=evar", options: { ...RATIO, ...measured("evar") } },
  { id: "ratio-ulcer", objective: "max-ratio:measure=ulcer", options: { ...RATIO, ...measured("ulcer") } },
  {
    id: "cap-es",
    objective: "max-return",
    limits: { maxRisk: { es: 0.025 } },
    options: { ...RETURN, max_cvar: 0.025 },
  },
  {
    id: "cap-cdar",
    objective: "max-return",
    limits: { maxRisk: { cdar: 0.08 } },
    options: { ...RETURN, max_cdar: 0.08 },
  },
  {
    id: "neutral",
    objective: "max-return",
    limits: { budget: 0, minWeight: -0.1, maxWeight: 0.1, maxRisk: { volatility: 0.005 } },
    options: { ...RETURN, budget: 0, min_weights: -0.1, max_weights: 0.1, max_standard_deviation: 0.005 },
  },
  {
    id: "tracking",
    objective: "max-return",
    limits: { maxTrackingError: 0.04 },
    options: { ...RETURN, max_tracking_error: 0.04 / Math.sqrt(252) },
  },
  {
    id: "parity-es",
    objective: "risk-parity:measure=es",
    model: "RiskBudgeting",
    options: measured("es"),
    within: 1e-3,
  },
  // skfolio has a row for every pair of scenarios, and a mixed-integer solver, so these two are smaller.
  {
    id: "gini",
    objective: "min-risk:measure=gini",
    options: { risk_measure: "GINI_MEAN_DIFFERENCE" },
    size: { assets: 100, rows: 250 },
  },
  {
    id: "holdings",
    objective: "min-es",
    limits: { maxHoldings: 3 },
    options: { ...measured("es"), cardinality: 3, solver: "HIGHS" },
    size: { assets: 20, rows: 500 },
  },
];

const capped = (maxWeight: number, options: Mandate["options"] = {}): Pick<Mandate, "limits" | "options"> => ({
  limits: { maxWeight },
  options: { ...options, max_weights: maxWeight },
});
const HUNDRED = { assets: 100, rows: 500 };
const EVERYDAY: Mandate[] = [
  { id: "long-only", objective: "min-variance", shrunk: true, options: {} },
  { id: "capped", objective: "min-variance", shrunk: true, ...capped(0.01) },
  {
    id: "long-short",
    objective: "min-variance",
    shrunk: true,
    limits: { minWeight: -1 },
    options: { min_weights: -1 },
  },
  {
    id: "130-30",
    objective: "max-sharpe",
    shrunk: true,
    limits: { minWeight: -0.01, maxWeight: 0.02, maxGross: 1.6 },
    options: { ...RATIO, min_weights: -0.01, max_weights: 0.02, max_short: 0.3 },
  },
  { id: "risk-parity", objective: "risk-parity", shrunk: true, model: "RiskBudgeting", options: {}, within: 1e-4 },
  // skfolio joins clusters by Ward's rule and orders the leaves its own way, so the weights are only alike.
  {
    id: "hrp",
    objective: "hrp:linkage=ward",
    shrunk: true,
    model: "HierarchicalRiskParity",
    options: {},
    within: 0.01,
  },
  {
    id: "diversification",
    objective: "max-diversification",
    shrunk: true,
    model: "MaximumDiversification",
    ...capped(0.01),
  },
  { id: "shortfall", objective: "min-es", ...capped(0.01, measured("es")) },
  { id: "semivariance", objective: "min-lpm", ...capped(0.01, measured("semideviation")) },
  { id: "drawdown", objective: "min-cdar", size: HUNDRED, ...capped(0.05, measured("cdar")) },
  {
    id: "sortino",
    objective: "max-sortino",
    size: HUNDRED,
    ...capped(0.05, { ...RATIO, ...measured("semideviation") }),
  },
];

export default [
  ...EXACT.map((mandate) => workloadOf("mandate", { assets: 100, rows: 1000 }, 5, mandate)),
  ...EVERYDAY.map((mandate) => workloadOf("everyday", { assets: 471, rows: 500 }, 10, mandate)),
];
