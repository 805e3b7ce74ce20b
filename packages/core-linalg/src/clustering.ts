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
  const clusters = new Clusters(distances, linkage);
  return Array.from({ length: Math.max(distances.rows - 1, 0) }, (_, k) => clusters.joinNearest(distances.rows + k));
}

/** A cluster's distances are kept in the row and column of one of its leaves. Ties go to the older cluster. */
class Clusters {
  readonly #data: Float64Array;
  readonly #ids: Int32Array;
  /** Zero once it has joined another. */
  readonly #sizes: Int32Array;
  readonly #nearest: Int32Array;
  /** The distance to the nearest. */
  readonly #gaps: Float64Array;

  constructor(
    { rows: n, data }: Matrix,
    private readonly linkage: Linkage,
  ) {
    this.#data = data.slice();
    this.#ids = Int32Array.from({ length: n }, (_, i) => i);
    this.#sizes = new Int32Array(n).fill(1);
    this.#nearest = new Int32Array(n);
    this.#gaps = new Float64Array(n);
    for (let i = 0; i < n; i++) this.#findNearest(i);
  }

  joinNearest(id: number): Merge {
    const [ids, sizes] = [this.#ids, this.#sizes];
    const a = leastOf(this.#gaps, 0, sizes, ids, -1);
    const b = this.#nearest[a];
    const merge = { left: Math.min(ids[a], ids[b]), right: Math.max(ids[a], ids[b]), height: this.#gaps[a] };
    ids[a] = id;
    this.#join(a, b, merge.height);
    this.#findNearest(a);
    return merge;
  }

  #join(a: number, b: number, height: number): void {
    const data = this.#data,
      sizes = this.#sizes,
      nearest = this.#nearest,
      gaps = this.#gaps,
      n = sizes.length,
      sizeA = sizes[a],
      sizeB = sizes[b];
    sizes[a] += sizeB;
    sizes[b] = 0;
    for (let k = 0; k < n; k++) {
      if (k === a || sizes[k] === 0) continue;
      const joined = this.linkage(data[a * n + k], data[b * n + k], height, sizeA, sizeB, sizes[k]);
      data[a * n + k] = data[k * n + a] = joined;
      const wasNearest = nearest[k] === a || nearest[k] === b;
      if (joined < gaps[k] || (wasNearest && joined === gaps[k])) {
        nearest[k] = a;
        gaps[k] = joined;
      } else if (wasNearest) this.#findNearest(k);
    }
  }

  #findNearest(i: number): void {
    const start = i * this.#sizes.length;
    this.#gaps[i] = this.#data[start + (this.#nearest[i] = leastOf(this.#data, start, this.#sizes, this.#ids, i))];
  }
}

/** The cluster, other than `except`, whose value is least in the row that begins at `start`. */
function leastOf(values: Float64Array, start: number, sizes: Int32Array, ids: Int32Array, except: number): number {
  let best = -1;
  for (let j = 0, least = Infinity, oldest = 2 * ids.length; j < sizes.length; j++) {
    const value = values[start + j];
    const id = ids[j];
    if (value > least || j === except || sizes[j] === 0 || (id > oldest && value === least)) continue;
    best = j;
    least = value;
    oldest = id;
  }
  return best;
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
