import type { Vector } from "@tailfolio/core-linalg";
import type { Forecast, ParameterValues } from "@tailfolio/core-plugin";
import type { Distribution, Random } from "@tailfolio/core-stats";
import type { Outlook } from "./outlook.js";

/** The law of the returns around their conditional mean and covariance. */
export interface JointLaw {
  readonly parameters: ParameterValues;
  /** Of the window: under this law if it has parameters, otherwise the normal quasi-likelihood. */
  logLikelihood(): number | undefined;
  forecast(outlook: Outlook): Forecast;
  /** For paths whose first period has this outlook. */
  shocks(outlook: Outlook): ShockSource;
  /** What a return tells the correlations, given its own law. Default: its standardised residual. */
  score?(law: Distribution, value: number): number;
}

export interface ShockSource {
  /** Writes shocks with variance 1, and returns their common scale in this period. */
  draw(random: Random, out: Vector): number;
  /** Set where they have their correlation already, and it never moves. Otherwise they have none. */
  readonly correlated?: boolean;
  /** For each asset, from its correlated shock to its standardised return. Default: they are the same. */
  readonly margins?: readonly ((shock: number) => number)[];
  /** How much wider returns are than the shocks that move the variances. Default 1. */
  readonly widening?: number;
}

/** The multivariate t with unit variances, which is the normal where `nu` is infinite. */
export function ellipticalShocks(nu: number): ShockSource {
  return {
    draw(random, out) {
      const radius = nu === Infinity ? 1 : Math.sqrt((nu - 2) / (2 * random.gamma(nu / 2)));
      for (let i = 0; i < out.length; i++) out[i] = radius * random.normal();
      return radius;
    },
  };
}
