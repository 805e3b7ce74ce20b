import type { OptionSchemas, OptionSpelling } from "@tailfolio/core-plugin";
import { flagOf } from "@tailfolio/core-plugin/engine";
import { QUESTIONS, metaOf } from "@tailfolio/portfolio/request";

const SHAPES: readonly OptionSchemas[] = Object.values(QUESTIONS);

/** A request's key as the flag that gives it: `limits.maxWeight` is `--max-weight`, and `costModels` `--cost-model`. */
export const asFlag: OptionSpelling = (option, value) => {
  const [key, part] = option.split(".");
  const whole = metaOf(SHAPES.find((shape) => Object.hasOwn(shape, key))?.[key]);
  const name = whole.parts && part ? (metaOf(whole.parts[part]).flag ?? part) : (whole.flag ?? key);
  return value === undefined ? flagOf(name) : `${flagOf(name)} ${value}`;
};
