// The joint laws on offer. Each says what it needs, so the estimator knows none of them by name.
import { fitCopula } from "./copula/copula.js";
import { normalInnovations, studentInnovations } from "./elliptical-innovations.js";
import type { JointLaw } from "./joint-law.js";
import type { Margins } from "./margins.js";
import { empiricalInnovations, kernelInnovations } from "./resampled-innovations.js";
import type { Dependence } from "./two-step.js";

interface Setting {
  readonly seed: number;
  readonly bandwidth?: number;
  /** The degrees of freedom of a saved fit. */
  readonly nu?: number;
}

export interface Innovations {
  /** `correlate` estimates the correlations of whatever standardised series it is given. */
  fit(
    margins: Margins,
    correlate: (margins: Margins) => Dependence,
    setting: Setting,
  ): { dependence: Dependence; law: JointLaw };
  /** It correlates scores that come from the fitted margins, so it cannot be estimated together with them. */
  readonly isCopula?: boolean;
  /** It resamples the residuals, which each period's covariance must first decorrelate. */
  readonly resamples?: boolean;
  readonly hasBandwidth?: boolean;
  readonly hasThinTails?: boolean;
}

const ofResiduals =
  (lawOf: (dependence: Dependence, setting: Setting) => JointLaw): Innovations["fit"] =>
  (margins, correlate, setting) => {
    const dependence = correlate(margins);
    return { dependence, law: lawOf(dependence, setting) };
  };

export const INNOVATIONS = {
  normal: { fit: ofResiduals(normalInnovations), hasThinTails: true },
  t: { fit: ofResiduals(studentInnovations) },
  kernel: {
    // A portfolio has one dimension however many assets it holds, so the paper's rule for two assets serves all.
    fit: ofResiduals((dependence, { bandwidth }) =>
      kernelInnovations(dependence, bandwidth ?? dependence.margins.residuals.rows ** (-1 / 6)),
    ),
    resamples: true,
    hasBandwidth: true,
  },
  empirical: { fit: ofResiduals(empiricalInnovations), resamples: true },
  "normal-copula": {
    fit: (margins, correlate, { seed }) => fitCopula(margins, Infinity, seed, correlate),
    isCopula: true,
  },
  "t-copula": { fit: (margins, correlate, { seed, nu }) => fitCopula(margins, nu, seed, correlate), isCopula: true },
} satisfies Record<string, Innovations>;
