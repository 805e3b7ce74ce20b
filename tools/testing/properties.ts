// The settings of the property tests. They are fixed unless set, so that a failure can be repeated.

/** Another seed gives other cases. */
export const SEED: number = Number(process.env.TAILFOLIO_SEED ?? 20261221);
/** How many times the usual number of cases to run. */
export const RUNS: number = Number(process.env.TAILFOLIO_RUNS ?? 1);

if (!Number.isSafeInteger(SEED) || !(Number.isSafeInteger(RUNS) && RUNS > 0))
  throw new Error("TAILFOLIO_SEED must be a whole number, and TAILFOLIO_RUNS a positive one.");
