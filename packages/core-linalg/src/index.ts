export * from "./bfgs.js";
export * from "./cholesky.js";
export * from "./clustering.js";
export {
  type SymmetricEigen,
  leastSquares,
  nearestSemidefinite,
  symmetricEigen,
  symmetricRoot,
} from "./decompositions.js";
export * from "./eigen.js";
export * from "./kernel.js";
export * from "./matrix.js";
export * from "./matrix-vector.js";
export * from "./product.js";
export * from "./vector.js";
