import type { InnovationLaw, ModelParameter } from "@tailfolio/core-plugin";
import { LOG_ROOT_TWO_PI, normalCdf, normalQuantile } from "@tailfolio/core-stats";
import { NORMAL } from "./normal.js";
import { standardised } from "./standardised.js";

const MOST_SHAPE = 500;
const parameters: ModelParameter[] = [
  { name: "skew", lower: -20, upper: 20 },
  { name: "shape", lower: 0.4, upper: MOST_SHAPE, reciprocal: true },
];

/** Johnson's (1949) unbounded law: sinh((N + skew) / shape) for a standard normal N. A large shape gives the normal. */
export const JOHNSON: InnovationLaw = {
  parameters,
  start: { shape: 2 },
  nests: { law: NORMAL, embed: () => ({ skew: 0, shape: MOST_SHAPE }) },
  at: standardised(parameters, ({ skew, shape }) => {
    const growth = Math.expm1(1 / (shape * shape));
    const fromNormal = (score: number): number => Math.sinh((score + skew) / shape);
    return {
      mean: Math.sqrt(1 + growth) * Math.sinh(skew / shape),
      deviation: Math.sqrt(0.5 * growth * ((1 + growth) * Math.cosh((2 * skew) / shape) + 1)),
      constant: Math.log(shape) - LOG_ROOT_TWO_PI,
      kernel(y, slopes) {
        const root = Math.sqrt(1 + y * y);
        const angle = Math.sign(y) * Math.log(Math.abs(y) + root);
        const score = shape * angle - skew;
        slopes[0] = -(score * shape + y / root) / root;
        slopes[1] += score;
        slopes[2] -= score * angle;
        return -0.5 * score * score - Math.log(root);
      },
      sample: (random) => fromNormal(random.normal()),
      cdf: (y) => normalCdf(shape * Math.asinh(y) - skew),
      quantile: (p) => fromNormal(normalQuantile(p)),
    };
  }),
};
