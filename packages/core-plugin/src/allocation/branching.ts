// `maxHoldings` and `minPosition` exactly, by branch and bound over any solver.
import type { Vector } from "@tailfolio/core-linalg";
import type { Constraints, Limits } from "../contract/constraints.js";
import { brokenConstraint } from "./feasibility.js";
import type { HoldingsSearch } from "./request.js";

const ROUNDING = 1e-9;
/** A gain under this share of the loss is not worth searching for. */
const TOLERANCE = 1e-8;

export interface Scored {
  readonly weights: Vector;
  readonly loss: number;
}

export interface Branching<Found extends Scored> {
  readonly constraints: Constraints;
  /** The optimum under `constraints`, which ignores the holdings. */
  readonly root: Found;
  /** The best portfolio known that meets all the limits. */
  readonly incumbent?: Found;
  readonly maxNodes: number;
  /** Stop at the first portfolio that meets the limits, as where `solve` proves no bound. */
  readonly firstOnly?: boolean;
  /** The optimum under narrower constraints, or `undefined` if they have no solution. */
  solve(constraints: Constraints, near: Vector): Promise<Found | undefined>;
}

interface Node<Found> {
  readonly lower: Vector;
  readonly upper: Vector;
  /** The assets that count as holdings, whatever their weight. */
  readonly counted: readonly number[];
  /** The optimum of a wider node, and so a bound on this one's. */
  readonly parent: Found;
}

/**
 * Each step takes the open node with the best bound and dives from it: it counts the largest undecided position as
 * a holding, which changes no weight until the last one, and leaves open the node that closes it instead.
 */
export async function searchHoldings<Found extends Scored>(
  { maxHoldings = Infinity, minPosition = 0 }: Limits,
  { constraints, root, incumbent, maxNodes, firstOnly, solve }: Branching<Found>,
): Promise<HoldingsSearch & { readonly best?: Found }> {
  let [best, nodes] = [incumbent, 0];
  const promises = ({ loss }: Scored): boolean => !best || loss < best.loss - TOLERANCE * Math.abs(best.loss);
  const forced = Array.from(constraints.lower.keys()).filter(
    (i) => constraints.lower[i] > 0 || constraints.upper[i] < 0,
  );
  const open: Node<Found>[] = [
    {
      lower: constraints.lower.map((least) => (least > 0 ? Math.max(least, minPosition) : least)),
      upper: constraints.upper.map((most) => (most < 0 ? Math.min(most, -minPosition) : most)),
      counted: forced,
      parent: root,
    },
  ];
  /** Kept with the best bound last; with nothing found yet, the newest goes first, to reach a portfolio soon. */
  const leaveOpen = (node: Node<Found>): void => {
    let at = open.length;
    while (best && at > 0 && open[at - 1].parent.loss < node.parent.loss) at--;
    open.splice(at, 0, node);
  };
  for (let node = open.pop(); node; node ??= open.pop()) {
    const { parent }: Node<Found> = node;
    const narrowed = promises(parent) ? constraintsAt(node, constraints, maxHoldings) : undefined;
    const stands = narrowed && !brokenConstraint(narrowed, parent.weights, 1e-11);
    if (narrowed && !stands && nodes++ >= maxNodes) {
      open.push(node);
      break;
    }
    const found: Found | undefined = stands ? parent : narrowed && (await solve(narrowed, parent.weights));
    const children: Node<Found>[] | undefined =
      found && promises(found) ? childrenOf({ ...node, parent: found }, maxHoldings, minPosition) : [];
    if (!children) {
      if (!best) open.sort((a, b) => b.parent.loss - a.parent.loss);
      best = found;
      if (firstOnly) break;
    }
    node = children?.shift();
    children?.forEach(leaveOpen);
  }
  const bounds = open.map(({ parent }) => parent).filter(promises);
  const bound = bounds.reduce((least, { loss }) => Math.min(least, loss), Infinity);
  const gap = !best || bounds.length === 0 ? 0 : (best.loss - bound) / (Math.abs(best.loss) || Math.abs(bound));
  return { best, nodes: Math.min(nodes, maxNodes), gap, proven: bounds.length === 0 };
}

/** A node's constraints, or `undefined` if its bounds cross. */
function constraintsAt<Found>(node: Node<Found>, all: Constraints, maxHoldings: number): Constraints | undefined {
  const room = maxHoldings - node.counted.length;
  const counted = new Set(node.counted);
  const [lower, upper] = [node.lower, node.upper].map((side) =>
    side.map((bound, i) => (room > 0 || counted.has(i) ? bound : 0)),
  );
  if (room < 0 || lower.some((least, i) => least > upper[i])) return undefined;
  // A long position uses up at least its share of its cap from the room that is left.
  const shares = upper.map((most, i) => (counted.has(i) || lower[i] < 0 || most <= 0 ? 0 : 1 / most));
  const binds = shares.some((share) => share * (all.budget ?? 1) > room);
  const row = { name: "maxHoldings", coefficients: shares, lower: -Infinity, upper: room };
  return { ...all, lower, upper, linear: binds ? [...(all.linear ?? []), row] : all.linear };
}

/** The nodes that this one splits into, the most promising first, or `undefined` if its optimum meets the limits. */
function childrenOf<Found extends Scored>(
  node: Node<Found>,
  maxHoldings: number,
  minPosition: number,
): Node<Found>[] | undefined {
  const { weights } = node.parent;
  const size = (i: number): number => Math.abs(weights[i]);
  const held = Array.from(weights.keys()).filter((i) => weights[i] !== 0);
  const undecided = (held.length > maxHoldings ? held : held.filter((i) => size(i) < minPosition - ROUNDING)).filter(
    (i) => !node.counted.includes(i),
  );
  if (undecided.length === 0) return undefined;
  const asset = undecided.reduce((largest, i) => (size(i) > size(largest) ? i : largest));
  const within = (least: number, most: number, counts = true): Node<Found> => ({
    ...node,
    lower: node.lower.map((bound, i) => (i === asset ? Math.max(bound, least) : bound)),
    upper: node.upper.map((bound, i) => (i === asset ? Math.min(bound, most) : bound)),
    counted: counts ? [...node.counted, asset] : node.counted,
  });
  const closed = within(0, 0, false);
  if (minPosition === 0) return [within(-Infinity, Infinity), closed];
  const [long, short] = [within(minPosition, Infinity), within(-Infinity, -minPosition)];
  const [same, other] = weights[asset] > 0 ? [long, short] : [short, long];
  return size(asset) < minPosition / 2 ? [closed, other, same] : [same, other, closed];
}
