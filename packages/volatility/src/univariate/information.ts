import { type Matrix, type Vector, gram, matrix } from "@tailfolio/core-linalg";
import type { Shocks } from "./laws/shocks.js";
import { slopeInCoordinate } from "./parameter.js";
import type { Specification } from "./specification.js";

/**
 * Fisher's information: the law's for one period, carried to the parameters by the slopes of the path. `products` sums
 * x x' over the periods, where x is the log variance's slope in each parameter, the residual's in each of the mean's
 * over the standard deviation, and 1.
 */
export function fisherInformation(
  { processAt, lawAt, parameters }: Specification,
  shocks: Shocks,
  point: Vector,
  products: Matrix,
): Matrix {
  const size = parameters.length;
  const perPeriod = shocks.innovations.information ?? informationOf(shocks, size - lawAt);
  // Each way in which a parameter acts on a period: through which of the law's channels, by which slope, how strongly.
  const effects = parameters.map((_, i) => ({ i, channel: 1, row: i, weight: 1 }));
  for (let i = 0; i < processAt; i++) effects.push({ i, channel: 0, row: size + i, weight: 1 });
  for (let i = lawAt; i < size; i++)
    effects.push({
      i,
      channel: 2 + i - lawAt,
      row: size + processAt,
      weight: slopeInCoordinate(parameters[i], point[i]),
    });
  const information = matrix(size, size);
  for (const a of effects) {
    for (const b of effects) {
      const channels = perPeriod.data[a.channel * perPeriod.rows + b.channel];
      information.data[a.i * size + b.i] +=
        a.weight * b.weight * channels * products.data[a.row * products.rows + b.row];
    }
  }
  return information;
}

const NODES = 32;
const NODE_STEP = 0.25;

/** One period's Fisher information on the residual, the log variance and each of the law's parameters, by rough quadrature. */
function informationOf(shocks: Shocks, shapes: number): Matrix {
  const [z, slope, byShape] = [new Float64Array(1), new Float64Array(1), new Float64Array(shapes)];
  const scores = matrix(NODES, 2 + shapes);
  for (let node = 0, k = 0; node < NODES; node++) {
    const u = (node + 0.5 - NODES / 2) * NODE_STEP;
    z[0] = Math.sinh(u);
    const root = Math.sqrt(Math.exp(shocks.logLikelihood(z, slope, byShape)) * Math.cosh(u) * NODE_STEP);
    scores.data[k++] = root * slope[0];
    scores.data[k++] = -0.5 * root * (1 + z[0] * slope[0]);
    for (let j = 0; j < shapes; j++) scores.data[k++] = root * byShape[j];
  }
  return gram(scores);
}
