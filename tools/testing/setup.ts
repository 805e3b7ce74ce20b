import fc from "fast-check";
import { RUNS, SEED } from "./properties.js";

fc.configureGlobal({ seed: SEED, numRuns: 40 * RUNS });
