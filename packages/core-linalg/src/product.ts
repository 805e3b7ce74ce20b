import { wasm } from "./generated/product.js";
import { type Kernel, lazyKernel } from "./kernel.js";
import { type Matrix, matrix, mirrorLower } from "./matrix.js";

interface ProductExports {
  pack(from: number, to: number, count: number, depth: number, vectorStride: number, depthStride: number): void;
  multiplyPanel(
    left: number,
    right: number,
    out: number,
    first: number,
    end: number,
    columns: number,
    depth: number,
  ): void;
  mirror(at: number, size: number): void;
}

/** Under this many multiplications, copying into the kernel's memory costs more than it saves. */
const KERNEL_THRESHOLD = 1000;
/** Beyond this the kernel's scratch space, which it never gives back, would pass a gigabyte. */
const KERNEL_MAX_ENTRIES = 2 ** 26;
const productKernel = lazyKernel<ProductExports>(wasm);

/** A B. */
export function multiply(a: Matrix, b: Matrix): Matrix {
  if (a.columns !== b.rows)
    throw new RangeError(`Cannot multiply ${a.rows} by ${a.columns} with ${b.rows} by ${b.columns}.`);
  const out = matrix(a.rows, b.columns);
  product(a, b, out);
  return out;
}

/** A' A, exactly symmetric: the product behind covariances. */
export function gram(a: Matrix): Matrix {
  const out = matrix(a.columns, a.columns);
  product(undefined, a, out);
  return out;
}

/** Writes A B, or without `a` B' B. */
function product(a: Matrix | undefined, b: Matrix, out: Matrix): void {
  const entries = (a?.data.length ?? 0) + b.data.length + out.data.length;
  const pays = out.data.length * b.rows >= KERNEL_THRESHOLD && entries <= KERNEL_MAX_ENTRIES;
  const kernel = pays ? productKernel() : undefined;
  if (kernel) simdProduct(kernel, a, b, out);
  else plainProduct(a, b, out);
}

function plainProduct(a: Matrix | undefined, b: Matrix, out: Matrix): void {
  const { rows: depth, columns, data: right } = b;
  const result = out.data;
  for (let i = 0; i < out.rows; i++) {
    const width = a ? columns : i + 1;
    for (let k = 0; k < depth; k++) {
      const factor = a ? a.data[i * depth + k] : right[k * columns + i];
      for (let j = 0; j < width; j++) result[i * columns + j] += factor * right[k * columns + j];
    }
  }
  if (!a) mirrorLower(out);
}

function simdProduct(kernel: Kernel<ProductExports>, a: Matrix | undefined, b: Matrix, out: Matrix): void {
  const depth = b.rows;
  const rows = (out.rows + 3) & ~3;
  const columns = (out.columns + 3) & ~3;
  const right = kernel.base;
  const left = a ? right + 8 * columns * depth : right;
  // The inputs pass through the space that the result then takes.
  const staging = left + 8 * rows * depth;
  const stagingLength = Math.max(a?.data.length ?? 0, b.data.length, rows * columns);
  const staged = new Float64Array(kernel.reserve(staging + 8 * stagingLength), staging, stagingLength);
  staged.set(b.data);
  kernel.exports.pack(staging, right, b.columns, depth, 8, 8 * b.columns);
  if (a) {
    staged.set(a.data);
    kernel.exports.pack(staging, left, a.rows, depth, 8 * depth, 8);
  }
  for (let i = 0; i < rows; i += 4)
    kernel.exports.multiplyPanel(left, right, staging, i, a ? columns : i + 4, columns, depth);
  if (!a) kernel.exports.mirror(staging, columns);
  for (let i = 0; i < out.rows; i++)
    out.data.set(staged.subarray(i * columns, i * columns + out.columns), i * out.columns);
}
