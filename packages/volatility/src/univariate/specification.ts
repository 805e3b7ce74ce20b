import { type Vector, dot } from "@tailfolio/core-linalg";
import { InputError, type ParameterValues, suggest } from "@tailfolio/core-plugin";
import { type InnovationLaw, type Innovations, absoluteMeanOf } from "./laws/law.js";
import { AutoregressiveMean } from "./mean.js";
import type { Parameter } from "./parameter.js";
import type { Recursion, VarianceProcess } from "./processes/process.js";

/** The three parts of a model at given parameters. */
export interface Parts {
  readonly mean: AutoregressiveMean;
  readonly recursion: Recursion;
  readonly innovations: Innovations;
}

/** A mean, a variance process and an innovation law, with their parameters in one vector in that order. */
export class Specification {
  readonly parameters: readonly Parameter[];
  readonly names: readonly string[];
  /** Where the parameters of the variance process and of the law begin. */
  readonly processAt: number;
  readonly lawAt: number;
  /** The restrictions of the process, on the whole vector. */
  readonly limits: readonly { coefficients: Vector; limit: number; complaint?: string }[];
  readonly estimated: number;
  /** Equal for models whose parameters mean the same. */
  readonly signature: string;

  constructor(
    readonly ar: number,
    readonly process: VarianceProcess,
    readonly law: InnovationLaw,
    readonly fixed: ParameterValues = {},
  ) {
    this.parameters = [...AutoregressiveMean.parameters(ar), ...process.parameters, ...law.parameters];
    this.names = this.parameters.map(({ name }) => name);
    this.processAt = 1 + ar;
    this.lawAt = this.processAt + process.parameters.length;
    this.limits = process.restrictions.map(({ weights, ...rest }) => ({
      coefficients: this.vectorOf(weights),
      ...rest,
    }));
    this.estimated = this.names.length - Object.keys(fixed).length;
    this.signature = JSON.stringify([process.name, this.names, law.start, fixed]);
    this.check(fixed);
  }

  /** Zero for a parameter that is not named. */
  vectorOf(values: ParameterValues): Vector {
    const vector = new Float64Array(this.names.length);
    for (let i = 0; i < vector.length; i++) vector[i] = values[this.names[i]] ?? 0;
    return vector;
  }

  named(values: Vector): ParameterValues {
    return Object.fromEntries(this.names.map((name, i) => [name, values[i]]));
  }

  partsAt(values: Vector): Parts {
    const recursion = this.process.recursion();
    const innovations = this.law.at(values.subarray(recursion.load(values, this.processAt)));
    if (this.process.centred) recursion.absoluteMean = absoluteMeanOf(innovations);
    return { mean: new AutoregressiveMean(this.ar).load(values), recursion, innovations };
  }

  /** Refuses given parameters that this model lacks or cannot take. */
  check(given: ParameterValues): void {
    const model = this.process.name;
    for (const [name, value] of Object.entries(given)) {
      const parameter = this.parameters[this.names.indexOf(name)];
      if (!parameter)
        throw new InputError(`This ${model} model has no parameter "${name}". ${suggest(name, this.names)}`);
      const lower = name === "omega" ? Math.min(parameter.lower, 0) : parameter.lower;
      if (Number.isFinite(value) && value >= lower && value <= parameter.upper) continue;
      throw new InputError(
        `The ${name} of ${model} cannot be ${value}. Give a number from ${lower} to ${parameter.upper}.`,
      );
    }
    for (const { coefficients, limit, complaint } of this.limits) {
      const settled = this.names.every((name, i) => coefficients[i] === 0 || name in given);
      if (complaint && settled && dot(coefficients, this.vectorOf(given)) > limit + 1e-12)
        throw new InputError(`In this ${model} model ${complaint}. Give other values.`);
    }
  }
}
