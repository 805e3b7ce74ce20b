// Where the risk is: by account, sector or any other label.
import { dot, sum } from "@tailfolio/core-linalg";
import { type Labels, type Note, groupsBy } from "@tailfolio/core-plugin";
import { symbolMatcher } from "@tailfolio/data";
import type { Position } from "../book/book.js";
import { listOf } from "../book/prose.js";
import type { RiskResult } from "../risk/assess.js";
import type { Gains } from "./gains.js";

/**
 * The positions in each group. A position's own label comes first, then that of its name, then that of its underlying.
 * @throws InputError if neither the holdings nor the labels have such a label.
 */
export function partsBy(
  wanted: string,
  positions: readonly Position[],
  labels: Labels = {},
  note: Note,
): Map<string, Position[]> {
  const key = wanted.toLowerCase();
  const own = Object.fromEntries(positions.flatMap((each) => Object.keys(each.labels).map((label) => [label, {}])));
  const { label } = groupsBy({ ...own, ...labels }, wanted, []);
  const table = Object.entries(labels).find(([name]) => name.toLowerCase() === key)?.[1] ?? {};
  const match = symbolMatcher(Object.keys(table));
  const groupOf = (name = ""): string | undefined => {
    const listed = match.loosely(name);
    return listed && String(table[listed] ?? "");
  };
  const parts = new Map<string, Position[]>();
  const unlabelled = new Set<string>();
  for (const position of positions) {
    const { name, type, instrument } = position;
    const found = position.labels[key] || (type === "cash" ? "cash" : groupOf(name) || groupOf(instrument.factors[0]));
    if (!found) unlabelled.add(name);
    const group = found || `no ${label.toLowerCase()}`;
    if (parts.get(group)?.push(position) === undefined) parts.set(group, [position]);
  }
  if (unlabelled.size > 0)
    note(`No ${label.toLowerCase()} is known for ${listOf([...unlabelled])}.`, {
      code: "unlabelled",
      options: ["labels"],
      assets: [...unlabelled],
    });
  return parts;
}

export function describeBreakdown(
  groupings: ReadonlyMap<string, ReadonlyMap<string, readonly Position[]>>,
  gains: Gains,
  whole: readonly Position[],
): Pick<RiskResult, "breakdown" | "diversification"> {
  const [together, slopes] = [gains.lossesOf(whole), gains.slopesOf(whole)];
  const tables = [...groupings].map(([label, groups]) => {
    const parts = [...groups].map(([name, positions]) => ({
      name,
      value: sum(positions.map(({ value }) => value)),
      ...gains.lossesOf(positions),
      contribution: slopes ? dot(slopes, gains.weightsOf(positions)) : NaN,
    }));
    return [label, parts.sort((a, b) => b.contribution - a.contribution)] as const;
  });
  const saved = tables.map(([label, parts]) => {
    const of = (key: keyof typeof together): number => sum(parts.map((part) => part[key])) - together[key];
    return [label, { valueAtRisk: of("valueAtRisk"), expectedShortfall: of("expectedShortfall") }];
  });
  return { breakdown: Object.fromEntries(tables), diversification: Object.fromEntries(saved) };
}
