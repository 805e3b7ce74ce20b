import type { ModelParameter, ParameterValues } from "../contract/model-parameter.js";
import { demand } from "./check.js";

/** Names are distinct, and each start lies in its range. */
export function demandParameters(parameters: readonly ModelParameter[], start: ParameterValues): void {
  parameters.forEach(({ name, lower, upper, reciprocal }, i) => {
    demand(name !== "mu" && parameters.findIndex((other) => other.name === name) === i, `The name ${name} is taken.`);
    demand(!reciprocal || lower > 0, `${name} is searched by its reciprocal, so its lower bound must be positive.`);
    const value = start[name] ?? 0;
    demand(
      value >= lower && value <= upper,
      `${name} starts at ${value}, outside its range from ${lower} to ${upper}.`,
    );
  });
}
