import { type Correlations, type Performance, pairCorrelation } from "@tailfolio/backtest";
import { LINKAGES, clusterTree, fromRows, leafOrder } from "@tailfolio/core-linalg";
import { fixed } from "../tables/figures.js";
import { type Markup, type Section, markup, picker } from "./markup.js";

const [TREE_WIDTH, CHARACTER_WIDTH, LONGEST_LABEL] = [140, 7.2, 28];

/**
 * A matrix of correlations, ordered so that like stands beside like, with the dendrogram of that order on its left.
 * Clusters join by average linkage on the distance √((1 - correlation) / 2). It is plain SVG and needs no script.
 */
export function correlationFigure({ assets, values }: Correlations): Markup {
  const n = assets.length;
  const distances = values.map((row, i) =>
    row.map((value, j) => (i === j ? 0 : Math.sqrt(Math.max(1 - (value ?? 0), 0) / 2))),
  );
  const tree = clusterTree(fromRows(distances), LINKAGES.average);
  const order = leafOrder(tree);
  const labels = assets.map((name) => (name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name));
  const labelWidth = Math.round(24 + CHARACTER_WIDTH * Math.max(...labels.map(({ length }) => length)));
  const cell = n <= 12 ? 40 : n <= 20 ? 32 : 26;
  const left = TREE_WIDTH + labelWidth;
  const middle = (place: number): number => (place + 0.5) * cell;

  const tallest = Math.max(...tree.map(({ height }) => height)) || 1;
  const nodes = assets.map((_, j) => ({ x: TREE_WIDTH, y: middle(order.indexOf(j)) }));
  const branches = tree.map(({ left: upper, right: lower, height }) => {
    const [a, b] = [nodes[upper], nodes[lower]];
    const x = Math.round(TREE_WIDTH - ((TREE_WIDTH - 2) * height) / tallest);
    nodes.push({ x, y: Math.round((a.y + b.y) / 2) });
    return `M${a.x} ${a.y}H${x}V${b.y}H${b.x}`;
  });
  const names = order.map(
    (j, k) => markup`<text x="${left - 7}" y="${middle(k)}">${labels[j]}</text>
<text transform="translate(${left + middle(k)} ${n * cell + 7}) rotate(-90)">${labels[j]}</text>`,
  );
  const cells = order.flatMap((i, row) =>
    order.map((j, column) => {
      const value = values[i][j];
      const fill = `rgb(var(${(value ?? 0) < 0 ? "--bad" : "--good"})/${(0.75 * Math.abs(value ?? 0)).toFixed(2)})`;
      const shown = i === j ? "" : fixed(value).replace("0.", ".");
      return markup`<g transform="translate(${left + column * cell} ${row * cell})"><title>${assets[i]} and ${assets[j]}: ${fixed(value)}</title><rect width="${cell - 1}" height="${cell - 1}" style="fill:${fill}"/><text x="${cell / 2}" y="${cell / 2}">${shown}</text></g>`;
    }),
  );
  const [width, height] = [left + n * cell, n * cell + labelWidth];
  return markup`<div class="scroll"><svg class="matrix" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="Correlations and their dendrogram"><path d="${branches.join("")}"/>${names}${cells}</svg></div>`;
}

/** Of the assets held most, and of the strategies. */
export function correlationsSection(
  ofAssets: Correlations | undefined,
  all: readonly Performance[],
): Section | undefined {
  const ofStrategies = {
    assets: all.map(({ name }) => name),
    values: all.map((one) => all.map((other) => pairCorrelation(one.returns, other.returns))),
  };
  const panels = Object.entries({ Assets: ofAssets, Strategies: ofStrategies }).flatMap(([name, each]) =>
    each && each.assets.length > 1 && each.values[0][0] !== null ? [[name, correlationFigure(each)] as const] : [],
  );
  if (panels.length === 0) return undefined;
  return {
    title: "Correlations",
    lead: "Over the periods held, for at most the 30 assets held most. In the tree, the further right two branches join, the more they move together.",
    content: picker("Between", panels),
  };
}
