import fc from "fast-check";
import { Matrix as DenseMatrix, EigenvalueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import {
  type Eigenpairs,
  type Matrix,
  dot,
  eigenpairs,
  gram,
  identity,
  leadingEigenpairs,
  matrix,
  multiplyVector,
  row,
} from "../src/index.js";

function expectEigenpairs(a: Matrix, { values, vectors }: Eigenpairs) {
  const wanted = new EigenvalueDecomposition(DenseMatrix.from1DArray(a.rows, a.rows, a.data), {
    assumeSymmetric: true,
  }).realEigenvalues.reverse();
  const slack = 1e-8 * (1 + wanted[0]);
  values.forEach((value, k) => {
    const vector = row(vectors, k);
    expect(Math.abs(value - wanted[k])).toBeLessThan(slack);
    expect(Math.max(...multiplyVector(a, vector).map((entry, j) => Math.abs(entry - value * vector[j])))).toBeLessThan(
      slack,
    );
    expect(
      Math.max(...values.map((_, other) => Math.abs(dot(vector, row(vectors, other)) - Number(other === k)))),
    ).toBeLessThan(1e-9);
  });
}

const products = fc
  .tuple(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 40 }))
  .chain(([rows, columns]) =>
    fc
      .array(fc.integer({ min: -9, max: 9 }), { minLength: rows * columns, maxLength: rows * columns })
      .map((data) => gram(matrix(rows, columns, Float64Array.from(data)))),
  );

describe("eigenpairs", () => {
  it("agree with ml-matrix, also for singular matrices and repeated values", () => {
    const check = (a: Matrix) => {
      expectEigenpairs(a, eigenpairs(a));
      expectEigenpairs(
        a,
        leadingEigenpairs((x) => multiplyVector(a, x), a.rows, Math.min(a.rows, 3)),
      );
    };
    fc.assert(fc.property(products, check), { examples: [[identity(12)], [matrix(5, 5)]] });
  });
});
