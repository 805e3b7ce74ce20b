import { type Matrix, type Vector, matrix } from "@tailfolio/core-linalg";
import type { Variable } from "./model.js";
import { RowStore } from "./row-store.js";
import { SparsePart } from "./sparse-part.js";

/**
 * The sparse part of a Newton system, reduced to the core variables. Images are replaced by what they stand for and
 * local variables are eliminated, so a step costs scenarios times assets squared, in one dense product.
 */
export class Reduction {
  readonly sparse: SparsePart;
  /** The variable of each core column. */
  readonly core: number[] = [];
  readonly #images: number[] = [];
  /** A core variable's column; an image's or a local variable's row in the store. */
  readonly #places: Int32Array;
  readonly #isCore: Uint8Array;
  /** The images, their products with the matrix, the local variables in terms of the core, the result, and a spare. */
  readonly #store: RowStore;
  readonly #result: number;
  readonly #spare: number;

  /** An image that no row has `used` is left out. */
  constructor(variables: readonly Variable[], used: Uint8Array, rowStarts: Int32Array, rowVariables: Int32Array) {
    const locals: number[] = [];
    this.#places = Int32Array.from(variables, ({ kind }, v) =>
      kind === "image" && !used[v]
        ? -1
        : (kind === "core" ? this.core : kind === "image" ? this.#images : locals).push(v) - 1,
    );
    for (const v of locals) this.#places[v] += 2 * this.#images.length;
    this.#isCore = Uint8Array.from(variables, ({ kind }) => Number(kind === "core"));
    this.sparse = new SparsePart(
      rowStarts,
      rowVariables,
      Uint8Array.from(variables, ({ kind }) => Number(kind === "local")),
    );
    this.#result = 2 * this.#images.length + locals.length;
    this.#spare = this.#result + this.core.length + 3;
    this.#store = new RowStore(this.#spare + 1, this.core.length);
    this.#images.forEach((v, k) => this.#store.data.set(variables[v].image as Vector, k * this.#store.width));
  }

  /** Factors the sparse part, and writes the lower triangle of its Schur complement on the core to `out`. */
  factor(coefficients: Vector, weights: Vector, out: Matrix = matrix(this.core.length, this.core.length)): Matrix {
    const { sparse } = this;
    const { firsts, seconds, values, ties, outer } = sparse;
    const [store, places, isCore, images] = [this.#store, this.#places, this.#isCore, this.#images.length];
    const { data, width } = store;
    sparse.factor(coefficients, weights);
    data.fill(0, images * width);
    const productRow = (v: number): number => places[v] + (isCore[v] ? this.#result : images);
    const add = (to: number, v: number, multiple: number): void => {
      if (isCore[v]) data[to * width + places[v]] += multiple;
      else store.combine(to, places[v], multiple);
    };
    for (const slot of ties) add(places[firsts[slot]], seconds[slot], -values[slot]);
    store.flush();
    this.#solveLocalRows();
    for (const slot of ties) store.combine(productRow(seconds[slot]), places[firsts[slot]], values[slot]);
    store.flush();
    for (const slot of outer) {
      add(productRow(firsts[slot]), seconds[slot], values[slot]);
      if (firsts[slot] !== seconds[slot]) add(productRow(seconds[slot]), firsts[slot], values[slot]);
    }
    store.flush();
    store.addLowerProduct(images, images, this.#result);
    for (let i = 0, at = this.#result * width; i < out.rows; i++, at += width)
      out.data.set(data.subarray(at, at + i + 1), i * out.rows);
    return out;
  }

  /** A linear function of all the variables but the local ones, as one of the core. */
  onCore(full: Vector, out: Vector = new Float64Array(this.core.length)): Vector {
    const [store, images] = [this.#store, this.#images];
    const total = store.row(this.#spare).fill(0);
    for (let k = 0; k < images.length; k++) if (full[images[k]] !== 0) store.combine(this.#spare, k, full[images[k]]);
    store.flush();
    for (let c = 0; c < out.length; c++) out[c] = total[c] + full[this.core[c]];
    return out;
  }

  /** A right-hand side on the core. `full` is overwritten: its local entries are divided by the local block. */
  reduce(full: Vector, out?: Vector): Vector {
    const { firsts, seconds, values, ties } = this.sparse;
    this.sparse.solveLocal(full);
    for (const slot of ties) full[seconds[slot]] -= values[slot] * full[firsts[slot]];
    return this.onCore(full, out);
  }

  /** Writes to `full` a step of the core, with the moves of the images and the local variables that follow from it. */
  expand(step: Vector, full: Vector): void {
    const { firsts, seconds, values, ties } = this.sparse;
    const images = this.#images;
    this.#store.row(this.#spare).fill(0).set(step);
    const moves = this.#store.dots(images.length, this.#spare);
    full.fill(0);
    for (let c = 0; c < step.length; c++) full[this.core[c]] = step[c];
    for (let k = 0; k < images.length; k++) full[images[k]] = moves[k];
    for (const slot of ties) full[firsts[slot]] -= values[slot] * full[seconds[slot]];
    this.sparse.solveLocal(full);
  }

  #solveLocalRows(): void {
    const { order, pivots, starts, later, multipliers, values } = this.sparse;
    const [store, places] = [this.#store, this.#places];
    for (let p = 0; p < order.length; p++)
      for (let a = starts[p]; a < starts[p + 1]; a++)
        store.combine(places[later[a]], places[order[p]], -multipliers[a]);
    for (let p = order.length - 1; p >= 0; p--) {
      const own = places[order[p]];
      store.combine(own, own, 1 / values[pivots[p]]);
      for (let a = starts[p]; a < starts[p + 1]; a++) store.combine(own, places[later[a]], -multipliers[a]);
    }
  }
}
