import { InputError, type SeriesModel } from "@tailfolio/core-plugin";

export function checkPeriodsFor({ minObservations }: SeriesModel, periods: number): void {
  if (periods >= minObservations) return;
  throw new InputError(
    `The series model needs at least ${minObservations} returns, but there are ${periods}. Give more data or a longer window.`,
  );
}
