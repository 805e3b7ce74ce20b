// What the instruments' terms share.
import { type Day, InputError, type Market, dayOf, z } from "@tailfolio/core-plugin";

export const DAYS_A_YEAR = 365;

export const date = (description: string): z.ZodISODate => z.iso.date("Write it as 2030-06-21").describe(description);

/** On the day itself it has paid off, so there is nothing left to forecast. */
export function dayAhead(text: string, { asOf }: Market, verb: string): Day {
  const day = dayOf(text);
  if (day > asOf) return day;
  throw new InputError(
    `${verb} on ${text}, and the data ends on ${new Date(asOf * 86_400_000).toISOString().slice(0, 10)}`,
  );
}

export const NOT_MODELLED = { code: "not-modelled", level: "info" } as const;

/** Where a rising function crosses zero between two bounds, by false position with the Illinois rule. */
export function crossing(f: (x: number) => number, lower: number, upper: number): number {
  let [below, above, side] = [f(lower), f(upper), 0];
  for (let step = 0; step < 200 && upper - lower > 1e-12; step++) {
    // Every third step halves the range, since a flat end would hold the others back.
    const x =
      step % 3 === 2 || !(above > below) ? (lower + upper) / 2 : (lower * above - upper * below) / (above - below);
    const value = f(x);
    if (Math.abs(value) < 1e-13) return x;
    if (value < 0) [lower, below, above, side] = [x, value, side < 0 ? above / 2 : above, -1];
    else [upper, above, below, side] = [x, value, side > 0 ? below / 2 : below, 1];
  }
  return (lower + upper) / 2;
}
