import type { Matrix } from "@tailfolio/core-linalg";

/** Lance and Williams's updates: the distance from a third cluster to the union of a and b, which are `between` apart. */
export const LINKAGES = {
  single: (toA, toB) => Math.min(toA, toB),
  complete: (toA, toB) => Math.max(toA, toB),
  average: (toA, toB, _, a, b) => (a * toA + b * toB) / (a + b),
  ward: (toA, toB, between, a, b, third) =>
    Math.sqrt(((a + third) * toA ** 2 + (b + third) * toB ** 2 - third * between ** 2) / (a + b + third)),
} satisfies Record<string, Linkage>;

type Linkage = (toA: number, toB: number, between: number, sizeA: number, sizeB: number, sizeThird: number) => number;

/** The leaves of the tree that agglomerative clustering builds, left to right. As in SciPy, the older cluster goes left. */
export function leafOrder(distances: Matrix, linkage: Linkage): number[] {
  const n = distances.rows;
  const data = distances.data.slice();
  // Oldest first. A cluster's distances are kept in the row and column of its first leaf.
  let clusters = Array.from({ length: n }, (_, i) => [i]);
  while (clusters.length > 1) {
    const rows = Int32Array.from(clusters, (leaves) => leaves[0]);
    let [left, right, between] = [0, 1, Infinity];
    for (let a = 0; a < rows.length; a++)
      for (let b = a + 1; b < rows.length; b++)
        if (data[rows[a] * n + rows[b]] < between) [left, right, between] = [a, b, data[rows[a] * n + rows[b]]];
    const [a, b] = [clusters[left], clusters[right]];
    clusters = clusters.filter((cluster) => cluster !== a && cluster !== b);
    for (const third of clusters) {
      const k = third[0];
      data[a[0] * n + k] = data[k * n + a[0]] = linkage(
        data[a[0] * n + k],
        data[b[0] * n + k],
        between,
        a.length,
        b.length,
        third.length,
      );
    }
    clusters.push([...a, ...b]);
  }
  return clusters[0];
}
