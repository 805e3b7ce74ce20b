import { type Solver, lazy } from "@tailfolio/core-plugin";
import { sampling } from "../sampling/sampling.js";
import { convex } from "./convex.js";
import { linear } from "./linear.js";
import { quadratic } from "./quadratic.js";
import { simplexSearch } from "./simplex-search.js";
import { smooth } from "./smooth.js";

export const SOLVERS = [quadratic, linear, smooth, convex, simplexSearch, sampling];

/** This package's solvers with their default options, best first: what `allocate` takes as `solvers`. */
export const solvers: () => readonly Solver[] = /* @__PURE__ */ lazy(() => SOLVERS.map((define) => define()));
