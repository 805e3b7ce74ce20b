import fc from "fast-check";
import { Matrix as DenseMatrix } from "ml-matrix";
import { afterEach, describe, expect, it } from "vitest";
import * as la from "../src/index.js";

const shaped = (rows, columns) =>
  fc
    .array(fc.integer({ min: -1e6, max: 1e6 }), { minLength: rows * columns, maxLength: rows * columns })
    .map((values) =>
      la.matrix(
        rows,
        columns,
        Float64Array.from(values, (value) => value / 333333),
      ),
    );
const size = fc.integer({ min: 1, max: 26 });
const pair = fc.tuple(size, size, size).chain(([m, k, n]) => fc.tuple(shaped(m, k), shaped(k, n)));
const definite = size.chain((n) =>
  shaped(n + 2, n).map((a) => {
    const product = la.gram(a);
    return la.matrix(
      n,
      n,
      product.data.map((value, k) => value + (k % (n + 1) === 0 ? 1 : 0)),
    );
  }),
);
const expectClose = (got, wanted) => {
  expect(got.length).toBe(wanted.length);
  expect(Math.max(...Array.from(got, (value: number, k) => Math.abs(value - wanted[k])))).toBeLessThan(1e-9);
};

afterEach(() => la.useSimd(true));

describe("products", () => {
  it("agree with ml-matrix", () => {
    fc.assert(
      fc.property(pair, ([a, b]) => {
        const [left, right] = [a, b].map((m) => new DenseMatrix(la.toRows(m)));
        expectClose(la.multiply(a, b).data, left.mmul(right).to1DArray());
        expectClose(la.gram(a).data, left.transpose().mmul(left).to1DArray());
        expectClose(la.multiplyVector(a, la.column(b, 0)), left.mmul(right).getColumn(0));
        expectClose(la.multiplyTransposedVector(b, la.row(a, 0)), left.mmul(right).getRow(0));
      }),
    );
  });

  it("are the same bit for bit with and without SIMD", () => {
    fc.assert(
      fc.property(pair, ([a, b]) => {
        const [simd, plain] = [true, false].map((enabled) => {
          la.useSimd(enabled);
          return [la.multiply(a, b), la.gram(a)];
        });
        expect(simd).toEqual(plain);
      }),
    );
  });

  it("refuse shapes that do not fit", () => {
    expect(() => la.multiply(la.matrix(2, 3), la.matrix(2, 3))).toThrow(/2 by 3/);
  });
});

describe("decompositions", () => {
  it("invert and take roots of definite matrices", () => {
    fc.assert(
      fc.property(definite, (a) => {
        expectClose(la.multiply(a, la.choleskyInverse(la.cholesky(a)!)).data, la.identity(a.rows).data);
        const root = la.symmetricRoot(a);
        expectClose(la.multiply(root, root).data, a.data);
      }),
    );
  });

  it("detect and repair an indefinite matrix", () => {
    const indefinite = la.fromRows([
      [1, 2],
      [2, 1],
    ]);
    expect(la.cholesky(indefinite)).toBeUndefined();
    expectClose(la.nearestSemidefinite(indefinite).data, [1.5, 1.5, 1.5, 1.5]);
  });

  it("refuse NaN instead of looping", () => {
    expect(() =>
      la.symmetricEigen(
        la.fromRows([
          [1, NaN],
          [NaN, 1],
        ]),
      ),
    ).toThrow(/NaN/);
  });

  it("fit a line, and detect collinear regressors", () => {
    const y = la.fromColumns([[1, 3, 5]]);
    expectClose(
      la.leastSquares(
        la.fromColumns([
          [1, 1, 1],
          [0, 1, 2],
        ]),
        y,
      )!.data,
      [1, 2],
    );
    expect(
      la.leastSquares(
        la.fromColumns([
          [1, 2, 3],
          [0.1, 0.2, 0.3],
        ]),
        y,
      ),
    ).toBeUndefined();
  });
});
