// What the objectives that cluster the assets share.
import {
  LINKAGES,
  type Matrix,
  type Merge,
  type Vector,
  clusterTree,
  leafOrder,
  row,
  sum,
} from "@tailfolio/core-linalg";
import {
  type Constraints,
  type DecisionContext,
  type Forecast,
  InfeasibleError,
  type RiskMeasure,
  hasExactMoments,
  measureName,
  optionalDefinitionOption,
  portfolioRisk,
  riskMatrixOf,
  z,
} from "@tailfolio/core-plugin";
import { correlationOf } from "@tailfolio/core-stats";
import { volatility } from "../measures/volatility.js";
import { eligibleAssets, refuseRiskless, restrict, spread } from "./rule.js";

type LinkageName = keyof typeof LINKAGES;

export const linkageOption = (usual: LinkageName): z.ZodDefault<z.ZodEnum<{ [Name in LinkageName]: Name }>> =>
  z.enum(["single", "complete", "average", "ward"]).default(usual).describe("The distance between two clusters");

export const clustersOption = z
  .int()
  .positive()
  .optional()
  .describe("How many clusters to cut the tree into. Default: where the distance within them stops falling fast");

export const measureOption = (description: string): ReturnType<typeof optionalDefinitionOption<"riskMeasures">> =>
  optionalDefinitionOption("riskMeasures", description, [volatility]);

export interface Hierarchy {
  /** The forecast's column of each leaf. */
  readonly assets: readonly number[];
  readonly tree: readonly Merge[];
  /** Among the leaves. */
  readonly risk: Matrix;
  readonly distances: Matrix;
}

/** The tree of the assets that may be held, on the correlation distance. */
export function hierarchyOf(
  objective: string,
  forecast: Forecast,
  constraints: Constraints,
  linkage: LinkageName,
): Hierarchy {
  const names = forecast.assets;
  // The tree leaves the order of a pair open, and halving depends on it. Names settle it, not columns.
  const assets = eligibleAssets(constraints).sort((a, b) => (names[a] < names[b] ? -1 : 1));
  refuseRiskless(objective, forecast, assets);
  const risk = restrict(riskMatrixOf(forecast), assets);
  const distances = correlationOf(risk);
  for (let i = 0; i < distances.rows; i++) toDistances(row(distances, i));
  return { assets, risk, distances, tree: clusterTree(distances, LINKAGES[linkage]) };
}

function toDistances(correlations: Vector): void {
  for (let k = 0; k < correlations.length; k++) correlations[k] = Math.sqrt(Math.max(1 - correlations[k], 0) / 2);
}

/** The tree's nodes that are whole clusters when it is cut into `count`, or into as many as the elbow suggests. */
export function cutTree({ tree, distances }: Hierarchy, count?: number): number[] {
  const n = tree.length + 1;
  const cut = (clusters: number): number[] =>
    clusters === 1
      ? [2 * n - 2]
      : tree
          .slice(n - clusters)
          .flatMap(({ left, right }) => [left, right])
          .filter((node) => node < 2 * n - clusters);
  if (count !== undefined || n < 4) return cut(Math.min(count ?? 2, n));
  const dispersion = (node: number): number => {
    const members = leafOrder(tree, node);
    return sum(members.map((i) => sum(members.map((j) => distances.data[i * n + j] ** 2)))) / (2 * members.length);
  };
  const most = Math.min(Math.max(8, Math.round(Math.sqrt(n))), n - 1);
  const within = Array.from({ length: most + 1 }, (_, k) => sum(cut(k + 1).map(dispersion)));
  // The second difference, which is Yue, Wang and Wei's (2008) stand-in for the gap statistic.
  const bends = within.slice(1, -1).map((value, k) => within[k] - 2 * value + within[k + 2]);
  return cut(bends.indexOf(Math.max(...bends)) + 2);
}

/** A group of leaves, held in inverse proportion to their own risks. */
export type NaiveParity = (members: readonly number[]) => { readonly weights: Vector; readonly risk: number };

/** Without a measure the risk is the variance, as in López de Prado (2016). */
export function naiveParity(
  { assets, risk }: Pick<Hierarchy, "assets" | "risk">,
  measure: RiskMeasure | undefined,
  forecast: Forecast,
  context: DecisionContext,
): NaiveParity {
  const measured = measure && portfolioRisk(measure, forecast, context);
  const onMatrix = !measure && (forecast.riskMatrix || hasExactMoments(forecast));
  const riskOf = (members: readonly number[], weights: Vector): number => {
    if (onMatrix) return blockForm(risk, members, weights);
    const whole = spread(
      weights,
      members.map((leaf) => assets[leaf]),
      forecast.assets.length,
    );
    return measured?.at(whole) ?? forecast.portfolio(whole).variance;
  };
  const own = ownRisks(assets, (leaf) => riskOf([leaf], Float64Array.of(1)), measure, forecast);
  return (members) => {
    const total = sum(members.map((leaf) => 1 / own[leaf]));
    const weights = Float64Array.from(members, (leaf) => 1 / own[leaf] / total);
    return { weights, risk: members.length === 1 ? own[members[0]] : Math.max(riskOf(members, weights), 0) };
  };
}

/** Each asset's risk when held alone, which a rule divides by. */
export function ownRisks(
  assets: readonly number[],
  riskOf: (leaf: number) => number,
  measure: RiskMeasure | undefined,
  forecast: Forecast,
): Vector {
  return Float64Array.from(assets, (asset, leaf) => {
    const risk = riskOf(leaf);
    if (risk > 0 && risk < Infinity) return risk;
    throw new InfeasibleError(
      `Weights cannot be set against ${measure ? measureName(measure) : "variance"}, since that of ${forecast.assets[asset]} is ${risk}. Leave it out, or use another measure.`,
      { code: "riskless-asset", options: ["assets"], assets: [forecast.assets[asset]] },
    );
  });
}

function blockForm({ rows, data }: Matrix, members: readonly number[], weights: Vector): number {
  let total = 0;
  for (let a = 0; a < members.length; a++) {
    let inner = 0;
    for (let b = 0, offset = members[a] * rows; b < members.length; b++)
      inner += data[offset + members[b]] * weights[b];
    total += weights[a] * inner;
  }
  return total;
}

/** The left side's share, in inverse proportion to the two risks. */
export const leftShare = (left: number, right: number): number => (left + right > 0 ? right / (left + right) : 0.5);
