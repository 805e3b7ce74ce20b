// The splits and paths of combinatorial purged cross-validation (López de Prado 2018, chapter 12).

/** Rows `start` up to `end`. */
export type Stretch = readonly [start: number, end: number];

export function cutFolds(rows: number, folds: number): Stretch[] {
  const edge = (k: number): number => Math.round((k * rows) / folds);
  return Array.from({ length: folds }, (_, k) => [edge(k), edge(k + 1)]);
}

export function countCombinations(items: number, chosen: number): number {
  let count = 1;
  for (let k = 1; k <= chosen; k++) count = (count * (items - chosen + k)) / k;
  return count;
}

/** Every way to choose `chosen` of the numbers from `from` up to `items`, in lexical order. */
export function combinations(items: number, chosen: number, from = 0): number[][] {
  if (chosen === 0) return [[]];
  return Array.from({ length: items - chosen - from + 1 }, (_, k) => from + k).flatMap((first) =>
    combinations(items, chosen - 1, first + 1).map((rest) => [first, ...rest]),
  );
}

/** The rows outside the test folds, less `purge` on both sides of each and `embargo` more after it. */
export function trainingRows(rows: number, tests: readonly Stretch[], purge: number, embargo: number): number[] {
  const isFree = (t: number): boolean => tests.every(([start, end]) => t < start - purge || t >= end + purge + embargo);
  return Array.from({ length: rows }, (_, t) => t).filter(isFree);
}

/** For each path and fold, the split that tests it. Path k takes each fold from the k-th split that has it. */
export function pathsThrough(splits: readonly (readonly number[])[], folds: number): number[][] {
  const byFold = Array.from({ length: folds }, (_, fold) =>
    splits.flatMap((tested, k) => (tested.includes(fold) ? k : [])),
  );
  return byFold[0].map((_, path) => byFold.map((own) => own[path]));
}
