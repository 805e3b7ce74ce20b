import { LOG_ROOT_TWO_PI, standardNormal } from "@tailfolio/core-stats";
import type { InnovationLaw, Innovations } from "./law.js";

const innovations: Innovations = {
  logLikelihood(values, slopes) {
    let squares = 0;
    for (let t = 0; t < values.length; t++) {
      const z = values[t];
      squares += z * z;
      slopes[t] = -z;
    }
    return -0.5 * squares - values.length * LOG_ROOT_TWO_PI;
  },
  information: { rows: 2, columns: 2, data: /* @__PURE__ */ Float64Array.of(1, 0, 0, 0.5) },
  distribution: () => standardNormal,
  mirrored: () => innovations,
  sample: (random) => random.normal(),
};

export const normalLaw: InnovationLaw = { parameters: [], start: {}, at: () => innovations };
