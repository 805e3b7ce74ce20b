import { type Kernel, type Vector, lazyKernel } from "@tailfolio/core-linalg";
import { wasm } from "../generated/propagate.js";
import type { Chain } from "./chain.js";

interface PropagateExports {
  sumEdges(from: number, edges: number, reaches: number, rows: number, cells: number, ...strides: number[]): void;
  step(from: number, to: number, edges: number, entries: number, ends: number, ...sizes: number[]): void;
}

const TILE = 16;
const propagateKernel = /* @__PURE__ */ lazyKernel<PropagateExports>(wasm);

/** The probability of each wealth state after `steps` periods. Only one vector over the states is carried forward. */
export function propagate(chain: Chain, steps: number): Vector {
  const kernel = propagateKernel();
  return kernel ? simdPropagate(kernel, chain, steps) : plainPropagate(chain, steps);
}

function plainPropagate(chain: Chain, steps: number): Vector {
  const { wealthStates: cells, varianceStates: rows } = chain;
  const { from, to, jump, probability } = chain.transitions;
  let now = new Float64Array(rows * cells);
  let next = new Float64Array(rows * cells);
  now[chain.startVariance * cells + chain.startWealth] = 1;
  for (let step = 0; step < steps; step++) {
    next.fill(0);
    for (let k = 0; k < from.length; k++) {
      const [source, target, shift, chance] = [from[k] * cells, to[k] * cells, jump[k], probability[k]];
      for (let i = 0; i < cells; i++)
        next[target + Math.min(Math.max(i + shift, 0), cells - 1)] += chance * now[source + i];
    }
    [now, next] = [next, now];
  }
  return sumRows(now, rows, cells, cells);
}

function simdPropagate(kernel: Kernel<PropagateExports>, chain: Chain, steps: number): Vector {
  const { wealthStates: cells, varianceStates: rows } = chain;
  const { from, to, jump, probability } = chain.transitions;
  // Sizes and places count doubles from the kernel's base.
  const reaches = new Int32Array(rows);
  const ends = new Int32Array(rows + 1);
  let margin = 0;
  for (let k = 0; k < from.length; k++) {
    const reach = Math.min(Math.abs(jump[k]), cells);
    reaches[from[k]] = Math.max(reaches[from[k]], reach);
    margin = Math.max(margin, reach + (reach & 1));
    ends[to[k] + 1]++;
  }
  const stride = TILE * Math.ceil(cells / TILE) + margin;
  const edgeStride = 2 * (margin + 1);
  const edges = margin + 2 * rows * stride;
  const entries = edges + rows * edgeStride;
  const counts = entries + 2 * from.length;
  const buffer = kernel.reserve(kernel.base + 8 * (counts + rows));
  const doubles = new Float64Array(buffer, kernel.base, counts).fill(0, 0, entries);
  const integers = new Int32Array(buffer, kernel.base, 2 * (counts + rows));

  for (let row = 0; row < rows; row++) ends[row + 1] += ends[row];
  for (let k = 0; k < from.length; k++) {
    const at = entries + 2 * ends[to[k]]++;
    const shift = Math.min(Math.max(jump[k], -cells), cells);
    integers[2 * at] = 8 * (from[k] * stride - shift);
    integers[2 * at + 1] = from[k] * edgeStride + 2 * Math.abs(shift) + Number(shift > 0);
    doubles[at + 1] = probability[k];
  }
  integers.set(reaches, 2 * counts);
  integers.set(ends.subarray(0, rows), 2 * counts + rows);

  const address = (place: number): number => kernel.base + 8 * place;
  let [now, next] = [margin, margin + rows * stride];
  doubles[now + chain.startVariance * stride + chain.startWealth] = 1;
  const { sumEdges, step } = kernel.exports;
  for (let period = 0; period < steps; period++) {
    sumEdges(address(now), address(edges), address(counts), rows, cells, 8 * stride, 8 * edgeStride);
    step(
      address(now),
      address(next),
      address(edges),
      address(entries),
      address(counts + rows / 2),
      rows,
      cells,
      8 * stride,
    );
    [now, next] = [next, now];
  }
  return sumRows(doubles.subarray(now), rows, cells, stride);
}

function sumRows(states: Float64Array, rows: number, cells: number, stride: number): Vector {
  const total = new Float64Array(cells);
  for (let row = 0; row < rows; row++) for (let i = 0; i < cells; i++) total[i] += states[row * stride + i];
  return total;
}
