import { type Matrix, type Vector, dot, matrix, multiplyVector, quadraticForm, row } from "@tailfolio/core-linalg";
import {
  type Constraints,
  type Curve,
  type Expression,
  type PortfolioProgramme,
  pieceAt,
} from "@tailfolio/core-plugin";
import {
  type CurvedSum,
  LONGEST_SHORT_ROW,
  type Model,
  ONE,
  type Quadratic,
  type Row,
  Terms,
  type Variable,
} from "./model.js";

/** A function that is known only by its cutting planes: `bound` is at least each of them. */
export interface Oracle {
  readonly bound: number;
  readonly parts: readonly Terms[];
  readonly value: (values: Vector, slopes: Vector) => number;
  readonly size: number;
}

/** The largest of more candidates than this couples so many variables that it belongs in the core. */
const MOST_LOCAL_CANDIDATES = 64;
const NOTHING = new Terms([], []);
const single = (variable: number, coefficient = 1): Terms => new Terms([variable], [coefficient]);

/**
 * Lays out a convex programme as it is built. It follows each variable's value at the starting weights and its typical
 * size, so the method starts well whatever the unit of the returns.
 */
export class ProgrammeBuilder implements PortfolioProgramme {
  readonly weights: readonly Terms[];
  /** `ONE` and the free weights, at the start. */
  readonly start: Vector;
  readonly oracles: Oracle[] = [];
  readonly rows: Row[] = [];
  readonly equalities: Row[] = [];
  readonly #curvedSums: CurvedSum[] = [];
  readonly #quadratics: Quadratic[] = [];
  readonly #variables: Variable[] = [];
  /** Each variable at the starting weights, with no slack. */
  readonly #values: number[] = [];
  readonly #sizes: number[] = [];
  readonly #width: number;
  readonly #products = new Map<Matrix, Terms[]>();
  #cost: Terms | undefined;

  /** `start` is strictly within the bounds of each weight that is free to move. */
  constructor(
    private readonly constraints: Constraints,
    start: Vector,
  ) {
    const { lower, upper } = constraints;
    this.#add("core", 1, 1);
    this.weights = Array.from(start, (weight, i) =>
      lower[i] < upper[i] ? single(this.#add("core", weight, 1 / start.length)) : this.constant(lower[i]),
    );
    this.#width = this.#variables.length;
    this.start = Float64Array.from(this.#values);
  }

  constant(value: number): Terms {
    return value === 0 ? NOTHING : single(ONE, value);
  }

  sum(parts: readonly Expression[], multiples?: ArrayLike<number>): Terms {
    const [variables, coefficients]: number[][] = [[], []];
    for (let p = 0; p < parts.length; p++) {
      const [part, multiple] = [parts[p] as Terms, multiples ? multiples[p] : 1];
      if (!(part instanceof Terms && Number.isFinite(multiple)))
        throw new TypeError("a sum needs expressions of this programme, each with a finite coefficient.");
      for (let k = 0; multiple !== 0 && k < part.variables.length; k++) {
        variables.push(part.variables[k]);
        coefficients.push(multiple * part.coefficients[k]);
      }
    }
    const terms = new Terms(variables, coefficients);
    return variables.length > LONGEST_SHORT_ROW / 2 ? this.#gathered(terms) : terms;
  }

  largest(given: readonly Expression[]): Terms {
    const candidates = given as readonly Terms[];
    let [value, size, short] = [-Infinity, 0, true];
    for (const candidate of candidates) {
      value = Math.max(value, candidate.at(this.#values));
      size = Math.max(size, this.sizeOf(candidate));
      short &&= candidate.variables.length < LONGEST_SHORT_ROW;
    }
    if (size === 0) return NOTHING;
    const alone = candidates.length === 1;
    const bound = this.#add(
      short && !alone && candidates.length <= MOST_LOCAL_CANDIDATES ? "local" : "core",
      value,
      size,
      size,
    );
    for (const { variables, coefficients } of candidates)
      this.rows.push({
        terms: new Terms([bound, ...variables], [1, ...coefficients.map((c) => -c)]),
        least: 0,
        size,
        alone,
      });
    return single(bound);
  }

  free(like: readonly Expression[]): Terms {
    const terms = like as readonly Terms[];
    return single(
      this.#add("core", terms.reduce((all, one) => all + one.at(this.#values), 0) / terms.length, this.#typical(terms)),
    );
  }

  positive(like: readonly Expression[]): Terms {
    return single(this.#positive(this.#typical(like as readonly Terms[])));
  }

  curved(curve: Curve, given: readonly Expression[], coefficients: ArrayLike<number>, by?: Expression): Terms {
    const scale = (by as Terms | undefined)?.variables[0] ?? ONE;
    if (by && ((by as Terms).variables.length !== 1 || (by as Terms).coefficients[0] !== 1))
      throw new TypeError("the scale of a curved sum must come straight from positive().");
    const parts = (given as readonly Terms[]).map((part) =>
      part.variables.length < LONGEST_SHORT_ROW ? part : this.largest([part]),
    );
    const [starts, unit] = [this.#variables.map(({ start }) => start), this.#values[scale]];
    let [value, size] = [0, 0];
    parts.forEach((part, t) => {
      const x = part.at(starts) / unit;
      value += coefficients[t] * unit * curve.value(x);
      size += coefficients[t] * Math.abs(curve.slope(x)) * this.sizeOf(part);
    });
    const bound = this.#add("core", value, (size ||= 1), size);
    this.#curvedSums.push({ bound, scale, size, curve, parts, coefficients });
    return single(bound);
  }

  convex(given: readonly Expression[], value: Oracle["value"]): Terms {
    const parts = given as readonly Terms[];
    const [values, slopes] = [
      Float64Array.from(parts, (part) => part.at(this.#values)),
      new Float64Array(parts.length),
    ];
    const first = value(values, slopes);
    const size = Math.abs(first) || this.sizeOf(this.sum(parts, slopes)) || 1;
    const oracle = { bound: this.#add("core", first, size, size), parts, value, size };
    this.oracles.push(oracle);
    this.addCut(oracle, values);
    return single(oracle.bound);
  }

  /** Adds the oracle's cutting plane at these values of its parts, and gives the function's value there. */
  addCut({ bound, parts, value, size }: Oracle, values: Vector): number {
    const slopes = new Float64Array(parts.length);
    const level = value(values.slice(), slopes);
    const plane = this.sum([...parts, this.constant(level - dot(slopes, values))], [...slopes, 1]);
    this.rows.push({ terms: this.sum([single(bound), plane], [1, -1]), least: 0, size });
    return level;
  }

  /** Adds a cutting plane that is given over `ONE` and the free weights. */
  addPlane({ bound, size }: Oracle, plane: Vector): void {
    this.rows.push({ terms: new Terms([bound, this.#addImage(plane)], [1, -1]), least: 0, size });
  }

  /** The parts as rows over `ONE` and the free weights, if they depend on nothing else. */
  overWeights(parts: readonly Terms[]): Matrix | undefined {
    const rows = matrix(parts.length, this.#width);
    return parts.every((part, p) => this.#gather(part, row(rows, p)).variables.length === 0) ? rows : undefined;
  }

  cost(): Terms {
    const { cost } = this.constraints;
    if (!cost || this.#cost) return this.#cost ?? NOTHING;
    const curves = (cost.curves ?? []).map((curve, i) =>
      this.largest(
        [...curve.knots].map((knot) => {
          const { slope, value } = pieceAt(curve, knot);
          return this.sum([this.weights[i], this.constant(value - slope * knot)], [slope, 1]);
        }),
      ),
    );
    const flat = cost.rate > 0 ? [this.sum([this.distance(cost.holdings)], [cost.rate])] : [];
    return (this.#cost = this.largest([this.sum([...flat, ...curves])]));
  }

  /** The sum of |w - centre|. */
  distance(centre: Vector): Terms {
    const { lower, upper } = this.constraints;
    return this.sum(
      this.weights.map((weight, i) => {
        const [above, below] = [1, -1].map((sign) => this.sum([weight, this.constant(centre[i])], [sign, -sign]));
        return lower[i] >= centre[i] ? above : upper[i] <= centre[i] ? below : this.largest([above, below]);
      }),
    );
  }

  times(rows: Matrix): readonly Terms[] {
    const known = this.#products.get(rows);
    if (known) return known;
    const narrowed = this.#narrowed(rows).data;
    const products = Array.from({ length: rows.rows }, (_, t) =>
      single(this.#addImage(narrowed.subarray(t * this.#width, (t + 1) * this.#width))),
    );
    this.#products.set(rows, products);
    return products;
  }

  variance(covariance: Matrix, centre?: Vector): Terms {
    const form = this.#formOf(covariance, centre, 0);
    return this.#quadratic(form, ONE, this.#typicalValue(form));
  }

  /** The root of q is the least of q / 2s + s / 2, which stays smooth where q is 0. */
  volatility(covariance: Matrix, centre?: Vector, extra = 0): Terms {
    const form = this.#formOf(covariance, centre, extra);
    const size = Math.sqrt(this.#typicalValue(form));
    const scale = this.#positive(size);
    return this.sum([this.#quadratic(form, scale, size), single(scale)], [0.5, 0.5]);
  }

  /** Requires `least` <= terms <= `most`, where either may be infinite. */
  require(terms: Terms, least: number, most: number, alone = false): void {
    const size = this.sizeOf(terms) || 1;
    const side = (sign: number, limit: number): Row => ({
      terms: this.sum([terms, this.constant(limit)], [sign, -sign]),
      least: 0,
      size,
      alone,
    });
    if (least === most) this.equalities.push(side(1, least));
    if (least < most && least > -Infinity) this.rows.push(side(1, least));
    if (least < most && most < Infinity) this.rows.push(side(-1, most));
  }

  /** Holds `ONE` at 1, so that the variables are the weights themselves. */
  fixScale(): this {
    this.equalities.unshift({ terms: single(ONE), least: 1, size: 1 });
    return this;
  }

  sizeOf({ variables, coefficients }: Terms): number {
    let [total, largest] = [0, 0];
    for (let k = 0; k < variables.length; k++) {
      const size = Math.abs(coefficients[k]) * this.#sizes[variables[k]];
      total += size;
      largest = Math.max(largest, size);
    }
    // Sizes would pile up along a chain of short sums, as in a drawdown.
    return variables.length > LONGEST_SHORT_ROW ? total : largest;
  }

  model(objective: Terms): Model {
    return {
      width: this.#width,
      variables: this.#variables,
      rows: this.rows,
      equalities: this.equalities,
      curvedSums: this.#curvedSums,
      quadratics: this.#quadratics,
      objective: this.sum([objective], [1 / (this.sizeOf(objective) || 1)]),
    };
  }

  #add(kind: Variable["kind"], value: number, size: number, margin = 0, image?: Vector): number {
    this.#values.push(value);
    this.#sizes.push(size);
    return this.#variables.push({ kind, image, start: value + margin }) - 1;
  }

  #addImage(image: Vector): number {
    const size = Math.sqrt(dot(image, image) / Math.max(image.length - 1, 1)) / 2;
    return this.#add("image", dot(image, this.start), size, 0, image);
  }

  #positive(size: number): number {
    const variable = this.#add("core", size, size);
    this.rows.push({ terms: single(variable), least: 0, size });
    return variable;
  }

  #quadratic(form: Matrix, scale: number, size: number): Terms {
    const bound = this.#add("core", quadraticForm(form, this.start) / this.#values[scale], size, size);
    this.#quadratics.push({ bound, scale, size, form });
    return single(bound);
  }

  #typical(like: readonly Terms[]): number {
    return like.reduce((total, terms) => total + this.sizeOf(terms), 0) / like.length || 1;
  }

  /** The form at the start, plus what spreading one unit over independent assets would give. */
  #typicalValue(form: Matrix): number {
    let trace = 0;
    for (let k = 1; k < form.rows; k++) trace += form.data[k * form.rows + k];
    return Math.max(quadraticForm(form, this.start), 0) + trace / form.rows ** 2 || 1;
  }

  /** The same sum, with all that is linear in the weights gathered into one image. */
  #gathered(terms: Terms): Terms {
    const image = new Float64Array(this.#width);
    const { variables, coefficients } = this.#gather(terms, image);
    if (terms.variables.length - variables.length < 3) return terms;
    return new Terms([...variables, this.#addImage(image)], [...coefficients, 1]);
  }

  /** Adds to `image` the terms that are linear in the weights, and gives the others. */
  #gather(terms: Terms, image: Vector): Terms {
    const [variables, coefficients]: number[][] = [[], []];
    terms.variables.forEach((variable, k) => {
      const [coefficient, own] = [terms.coefficients[k], this.#variables[variable].image];
      if (own) for (let j = 0; j < own.length; j++) image[j] += coefficient * own[j];
      else if (variable < image.length) image[variable] += coefficient;
      else [variables[variables.length], coefficients[coefficients.length]] = [variable, coefficient];
    });
    return new Terms(variables, coefficients);
  }

  /** Rows over the assets, as rows over `ONE` and the free weights. */
  #narrowed({ rows, columns, data }: Matrix): Matrix {
    if (columns !== this.weights.length)
      throw new RangeError(`a matrix needs a column for each of the ${this.weights.length} assets.`);
    const width = this.#width;
    const result = new Float64Array(rows * width);
    const places = Int32Array.from(this.weights, ({ variables }) => variables[0] ?? ONE);
    const multiples = Float64Array.from(this.weights, ({ coefficients }) => coefficients[0] ?? 0);
    for (let t = 0; t < rows; t++)
      for (let i = 0; i < columns; i++) result[t * width + places[i]] += multiples[i] * data[t * columns + i];
    return matrix(rows, width, result);
  }

  #formOf(covariance: Matrix, centre: Vector | undefined, extra: number): Matrix {
    const width = this.#width;
    const half = this.#narrowed(covariance).data;
    const form = matrix(width, width);
    this.weights.forEach(({ variables: [place = ONE], coefficients: [multiple = 0] }, i) => {
      for (let k = 0; multiple !== 0 && k < width; k++) form.data[place * width + k] += multiple * half[i * width + k];
    });
    form.data[0] += extra;
    if (!centre) return form;
    const pull = multiplyVector(covariance, centre);
    this.#narrowed(matrix(1, pull.length, pull)).data.forEach((value, k) => {
      form.data[k] -= value;
      form.data[k * width] -= value;
    });
    form.data[0] += dot(pull, centre);
    return form;
  }
}
