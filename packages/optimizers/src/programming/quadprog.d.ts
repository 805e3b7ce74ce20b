declare module "quadprog/lib/qpgen2.js" {
  /** Every array is one-based, and all but `constraints` and `limits` are overwritten. */
  export default function qpgen2(
    hessian: Float64Array[],
    negatedSlopes: Float64Array,
    hessianRows: number,
    variables: number,
    solution: Float64Array,
    multipliers: Float64Array,
    value: Float64Array,
    constraints: Float64Array[],
    limits: Float64Array,
    constraintRows: number,
    constraintCount: number,
    equalities: number,
    active: Float64Array,
    activeCount: number,
    iterations: Record<1 | 2, number>,
    work: Float64Array,
    failure: Float64Array,
  ): void;
}
