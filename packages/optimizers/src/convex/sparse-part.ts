import type { Vector } from "@tailfolio/core-linalg";

/** A pivot that rounding has taken below this share of its entry is held there. */
const LEAST_PIVOT = 1e-15;

/**
 * A sum of weighted short rows times themselves, as a sparse symmetric matrix whose block on the local variables is
 * factored as L D L'. Taking the least connected variable first, chains and their leaves make no fill.
 */
export class SparsePart {
  /** Of each entry, its two variables. If one is local, it is the first. */
  readonly firsts: number[] = [];
  readonly seconds: number[] = [];
  /** The entries that tie a local variable to another kind, and those that have no local one. */
  readonly ties: Int32Array;
  readonly outer: Int32Array;
  /** The local variables in the order of elimination, and their entries on the diagonal. */
  readonly order: Int32Array;
  readonly pivots: Int32Array;
  /** Below the diagonal of L: for `order[p]`, items `starts[p]` up to `starts[p + 1]`. */
  readonly starts: Int32Array;
  readonly later: Int32Array;
  readonly multipliers: Vector;
  readonly values: Vector;
  readonly #links: Int32Array;
  readonly #updates: Int32Array;
  readonly #slots: Int32Array;
  readonly #floors: Vector;

  constructor(
    private readonly rowStarts: Int32Array,
    private readonly variables: Int32Array,
    isLocal: Uint8Array,
  ) {
    const known = new Map<number, number>();
    const diagonal = new Int32Array(isLocal.length).fill(-1);
    const create = (i: number, j: number): number => {
      this.firsts.push(isLocal[i] ? i : j);
      return this.seconds.push(isLocal[i] ? j : i) - 1;
    };
    const slotOf = (i: number, j: number): number => {
      if (i === j) return diagonal[i] >= 0 ? diagonal[i] : (diagonal[i] = create(i, i));
      const key = i < j ? i * isLocal.length + j : j * isLocal.length + i;
      const slot = known.get(key) ?? create(i, j);
      known.set(key, slot);
      return slot;
    };
    const slots: number[] = [];
    for (let r = 0; r + 1 < rowStarts.length; r++)
      for (let a = rowStarts[r]; a < rowStarts[r + 1]; a++)
        for (let b = rowStarts[r]; b <= a; b++) slots.push(slotOf(variables[a], variables[b]));
    this.#slots = Int32Array.from(slots);

    const [ties, outer, order, starts, later, links, updates]: number[][] = [[], [], [], [0], [], [], []];
    const neighbours: number[][] = Array.from(isLocal, () => []);
    const join = (i: number, j: number): void => {
      if (i === j || neighbours[i].includes(j)) return;
      neighbours[i].push(j);
      neighbours[j].push(i);
    };
    this.firsts.forEach((i, slot) => {
      if (isLocal[this.seconds[slot]]) join(i, this.seconds[slot]);
      else (isLocal[i] ? ties : outer).push(slot);
    });
    let left = Array.from(isLocal.keys()).filter((i) => isLocal[i]);
    for (let most = 1; left.length > 0;) {
      const before = left.length;
      left = left.filter((i) => {
        const own = neighbours[i];
        if (own.length > most) return true;
        own.forEach((j, a) => {
          neighbours[j].splice(neighbours[j].indexOf(i), 1);
          later.push(j);
          links.push(slotOf(i, j));
          for (const k of own.slice(0, a + 1)) {
            join(j, k);
            updates.push(slotOf(j, k));
          }
        });
        order.push(i);
        starts.push(later.length);
        return false;
      });
      if (left.length > 0.9 * before && (most < 2 || left.length === before)) most++;
    }
    this.pivots = Int32Array.from(order, (i) => slotOf(i, i));
    [this.ties, this.outer, this.order, this.starts, this.later, this.#links, this.#updates] = [
      ties,
      outer,
      order,
      starts,
      later,
      links,
      updates,
    ].map((list) => Int32Array.from(list));
    this.multipliers = new Float64Array(later.length);
    this.values = new Float64Array(this.firsts.length);
    this.#floors = new Float64Array(order.length);
  }

  /** Adds up each row's weight times the row times itself, then factors the local block in place. */
  factor(coefficients: Vector, weights: Vector): void {
    const { rowStarts, variables, values, pivots, starts, multipliers } = this;
    const [slots, links, updates, floors] = [this.#slots, this.#links, this.#updates, this.#floors];
    values.fill(0);
    for (let r = 0, next = 0; r + 1 < rowStarts.length; r++) {
      for (let a = rowStarts[r]; a < rowStarts[r + 1]; a++) {
        const scaled = weights[r] * coefficients[a];
        for (let b = rowStarts[r]; b <= a; b++)
          values[slots[next++]] += (b < a && variables[a] === variables[b] ? 2 : 1) * scaled * coefficients[b];
      }
    }
    for (let p = 0; p < pivots.length; p++) floors[p] = LEAST_PIVOT * values[pivots[p]];
    for (let p = 0, next = 0; p < pivots.length; p++) {
      const pivot = (values[pivots[p]] = Math.max(values[pivots[p]], floors[p]));
      for (let a = starts[p]; a < starts[p + 1]; a++) {
        multipliers[a] = values[links[a]] / pivot;
        for (let b = starts[p]; b <= a; b++) values[updates[next++]] -= multipliers[a] * values[links[b]];
      }
    }
  }

  /** Divides the local entries of a vector over all variables by the local block, in place. */
  solveLocal(x: Vector): void {
    const { order, pivots, starts, later, multipliers, values } = this;
    for (let p = 0; p < order.length; p++)
      for (let a = starts[p]; a < starts[p + 1]; a++) x[later[a]] -= multipliers[a] * x[order[p]];
    for (let p = order.length - 1; p >= 0; p--) {
      let value = x[order[p]] / values[pivots[p]];
      for (let a = starts[p]; a < starts[p + 1]; a++) value -= multipliers[a] * x[later[a]];
      x[order[p]] = value;
    }
  }
}
