import { type Vector, dot } from "@tailfolio/core-linalg";
import {
  type InnovationLaw,
  InputError,
  type ModelParameter,
  type ParameterValues,
  type Recursion,
  type SideColumn,
  type VarianceProcess,
  formatSpec,
  isDefined,
  suggest,
} from "@tailfolio/core-plugin";
import { Shocks } from "./laws/shocks.js";
import { MeanEquation, type MeanTerms, meanParameters } from "./mean.js";
import { MOST_EXCESS } from "./processes/limits.js";

/** The three parts of a model at given parameters. */
export interface Parts {
  readonly mean: MeanEquation;
  readonly recursion: Recursion;
  readonly shocks: Shocks;
}

/** A mean, a variance process and an innovation law, with their parameters in one vector in that order. */
export class Specification {
  readonly parameters: readonly ModelParameter[];
  readonly names: readonly string[];
  /** Where the parameters of the variance process and of the law begin. */
  readonly processAt: number;
  readonly lawAt: number;
  /** The restrictions of the process, on the whole vector. */
  readonly limits: readonly { coefficients: Vector; limit: number; complaint?: string }[];
  /** The regressors of the mean, then the side data of the process. */
  readonly side: readonly SideColumn[];
  readonly estimated: number;
  /** Equal for models whose parameters mean the same. */
  readonly signature: string;

  constructor(
    /** For messages. */
    readonly name: string,
    readonly terms: MeanTerms,
    readonly process: VarianceProcess,
    readonly law: InnovationLaw,
    readonly fixed: ParameterValues = {},
  ) {
    this.parameters = [...meanParameters(terms), ...process.parameters, ...law.parameters];
    this.names = this.parameters.map((parameter) => parameter.name);
    const twice = this.names.find((each, i) => this.names.indexOf(each) < i);
    if (twice !== undefined)
      throw new InputError(`This ${name} model has two parameters named "${twice}". Choose parts whose names differ.`);
    this.lawAt = this.names.length - law.parameters.length;
    this.processAt = this.lawAt - process.parameters.length;
    this.limits = (process.restrictions ?? []).map(({ weights, ...rest }) => ({
      coefficients: this.vectorOf(weights),
      ...rest,
    }));
    this.side = [...terms.regressors.map((column) => ({ table: "regressors", column })), ...(process.side ?? [])];
    this.estimated = this.names.length - Object.keys(fixed).length;
    const [ofProcess, ofLaw] = [process, law].map((part) => (isDefined(part) ? formatSpec(part.origin.spec) : name));
    this.signature = JSON.stringify([ofProcess, ofLaw, this.names, terms.inMean, fixed]);
    this.check(fixed);
  }

  /** Zero for a parameter that is not named. */
  vectorOf(values: ParameterValues): Vector {
    const vector = new Float64Array(this.names.length);
    for (let i = 0; i < vector.length; i++) vector[i] = values[this.names[i]] ?? 0;
    return vector;
  }

  named(values: Vector, from = 0, to: number = this.names.length): ParameterValues {
    const named: Record<string, number> = {};
    for (let i = from; i < to; i++) named[this.names[i]] = values[i];
    return named;
  }

  shapeOf(values: Vector): ParameterValues {
    return this.named(values, this.lawAt);
  }

  processOf(values: Vector): ParameterValues {
    return this.named(values, this.processAt, this.lawAt);
  }

  /** `mean` is loaded anew, so a search can keep one. `known` shocks are used again if they have the same shape. */
  partsAt(values: Vector, mean: MeanEquation = new MeanEquation(this.terms), known?: Shocks): Parts {
    let same = known !== undefined;
    for (let i = this.lawAt; same && i < values.length; i++) same = known?.shape[this.names[i]] === values[i];
    const shocks = known && same ? known : new Shocks(this.law, this.shapeOf(values));
    return { mean: mean.load(values), recursion: this.process.at(this.processOf(values), shocks), shocks };
  }

  /** Refuses given parameters that this model lacks or cannot take. */
  check(given: ParameterValues): void {
    const model = this.name;
    for (const [name, value] of Object.entries(given)) {
      const parameter = this.parameters[this.names.indexOf(name)];
      if (!parameter)
        throw new InputError(`This ${model} model has no parameter "${name}". ${suggest(name, this.names)}`);
      // The range of a parameter with a unit is for a series of variance 1, so only its sign carries over.
      const hasUnit = Boolean(parameter.power || parameter.per) || name === "omega";
      const lower = hasUnit ? (parameter.lower < 0 ? -Infinity : 0) : parameter.lower;
      const upper = hasUnit ? (parameter.upper > 0 ? Infinity : 0) : parameter.upper;
      if (Number.isFinite(value) && value >= lower && value <= upper) continue;
      throw new InputError(`The ${name} of ${model} cannot be ${value}. Give a number from ${lower} to ${upper}.`);
    }
    for (const { coefficients, limit, complaint } of this.limits) {
      const settled = this.names.every((name, i) => coefficients[i] === 0 || name in given);
      if (complaint && settled && dot(coefficients, this.vectorOf(given)) > limit + 1e-12)
        throw new InputError(`In this ${model} model ${complaint}. Give other values.`);
    }
    // Where a parameter that it needs is not given, the excess is not a number.
    const curved = this.process.curvedRestriction;
    if (curved && curved.excess(given) > MOST_EXCESS)
      throw new InputError(`In this ${model} model ${curved.complaint}. Give other values.`);
  }
}
