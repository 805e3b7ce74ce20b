import type { OptionSpelling } from "@tailfolio/core-plugin";
import { flagOf } from "@tailfolio/core-plugin/engine";

/** A request's key as the flag that gives it: `limits.maxWeight` is `--max-weight`. */
export const asFlag: OptionSpelling = (option, value) =>
  `${flagOf(option.slice(option.lastIndexOf(".") + 1))}${value === undefined ? "" : ` ${value}`}`;
