import type { Matrix } from "./matrix.js";

/** Lance and Williams's updates: the distance from a third cluster to the union of a and b, which are `between` apart. */
export const LINKAGES: Readonly<Record<"single" | "complete" | "average" | "ward", Linkage>> = {
  single: (toA, toB) => Math.min(toA, toB),
  complete: (toA, toB) => Math.max(toA, toB),
  average: (toA, toB, _, a, b) => (a * toA + b * toB) / (a + b),
  ward: (toA, toB, between, a, b, third) =>
    Math.sqrt(((a + third) * toA ** 2 + (b + third) * toB ** 2 - third * between ** 2) / (a + b + third)),
};

export type Linkage = (
  toA: number,
  toB: number,
  between: number,
  sizeA: number,
  sizeB: number,
  sizeThird: number,
) => number;

/** One join of two clusters. As in SciPy, 0 to n - 1 are the leaves, join k is n + k, and the older cluster goes left. */
export interface Merge {
  readonly left: number;
  readonly right: number;
  readonly height: number;
}

/** Agglomerative clustering, lowest join first. Each cluster remembers its nearest neighbour, so the work is about n². */
export function clusterTree(distances: Matrix, linkage: Linkage = LINKAGES.single): Merge[] {
  const n = distances.rows;
  const data = distances.data.slice();
  // A cluster's distances are kept in the row and column of one of its leaves.
  const [ids, sizes, nearest] = [
    Int32Array.from({ length: n }, (_, i) => i),
    new Int32Array(n).fill(1),
    new Int32Array(n),
  ];
  const isNearer = (i: number, j: number): boolean => {
    const known = nearest[i];
    return (
      known < 0 ||
      data[i * n + j] < data[i * n + known] ||
      (data[i * n + j] === data[i * n + known] && ids[j] < ids[known])
    );
  };
  const findNearest = (i: number): void => {
    let best = -1;
    for (let j = 0, least = Infinity; j < n; j++) {
      const distance = data[i * n + j];
      if (distance > least || j === i || sizes[j] === 0 || (distance === least && best >= 0 && ids[j] > ids[best]))
        continue;
      best = j;
      least = distance;
    }
    nearest[i] = best;
  };
  for (let i = 0; i < n; i++) findNearest(i);
  const merges: Merge[] = [];
  while (merges.length < n - 1) {
    let [a, height] = [-1, Infinity];
    for (let i = 0; i < n; i++) {
      if (sizes[i] === 0) continue;
      const distance = data[i * n + nearest[i]];
      if (a < 0 || distance < height || (distance === height && ids[i] < ids[a])) [a, height] = [i, distance];
    }
    const b = nearest[a];
    const [sizeA, sizeB, gone] = [sizes[a], sizes[b], data.slice(a * n, a * n + n)];
    merges.push({ left: Math.min(ids[a], ids[b]), right: Math.max(ids[a], ids[b]), height });
    [ids[a], sizes[a], sizes[b]] = [n + merges.length - 1, sizeA + sizeB, 0];
    for (let k = 0; k < n; k++) {
      if (k === a || sizes[k] === 0) continue;
      const joined = linkage(gone[k], data[b * n + k], height, sizeA, sizeB, sizes[k]);
      data[a * n + k] = data[k * n + a] = joined;
      if (nearest[k] !== a && nearest[k] !== b) {
        if (isNearer(k, a)) nearest[k] = a;
      } else if (joined <= Math.min(gone[k], data[b * n + k])) nearest[k] = a;
      else findNearest(k);
    }
    findNearest(a);
  }
  return merges;
}

/** The leaves under `node`, left to right. By default, those of the whole tree. */
export function leafOrder(tree: readonly Merge[], node: number = 2 * tree.length): number[] {
  const leaves: number[] = [];
  for (const pending = [node]; pending.length > 0;) {
    const next = pending.pop() as number;
    const merge = tree[next - tree.length - 1];
    if (merge) pending.push(merge.right, merge.left);
    else leaves.push(next);
  }
  return leaves;
}
