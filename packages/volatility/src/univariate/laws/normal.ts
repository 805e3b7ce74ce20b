import type { InnovationLaw, Innovations } from "@tailfolio/core-plugin";
import { LOG_ROOT_TWO_PI, skewGeneralisedError, standardNormal } from "@tailfolio/core-stats";
import { SKEW, type Symmetric, twoPiece } from "./two-piece.js";

const bell: Symmetric = {
  kernel: { kind: 0, nu: 0, logWidth: 0 },
  absoluteMean: () => [Math.sqrt(2 / Math.PI), 0],
  logDensity: (x) => -0.5 * x * x - LOG_ROOT_TWO_PI,
  sample: (random) => random.normal(),
  sum(values, sums) {
    let squares = 0;
    for (let t = 0; t < values.length; t++) squares += (values[t] = -values[t]) * values[t];
    sums[0] = squares;
  },
  total: (periods, sums) => -0.5 * sums[0] - periods * LOG_ROOT_TWO_PI,
};

const innovations: Innovations = {
  .../* @__PURE__ */ twoPiece(bell, undefined, () => standardNormal),
  information: { rows: 2, columns: 2, data: /* @__PURE__ */ Float64Array.of(1, 0, 0, 0.5) },
};

export const NORMAL: InnovationLaw = { parameters: [], start: {}, at: () => innovations };

export const isNormal = (law: InnovationLaw): boolean => law.at === NORMAL.at;

export const SKEW_NORMAL: InnovationLaw = {
  parameters: [SKEW],
  start: {},
  nests: { law: NORMAL, embed: () => ({ lambda: 0 }) },
  at: ({ lambda }) => twoPiece(bell, lambda, () => skewGeneralisedError(2, lambda)),
};
