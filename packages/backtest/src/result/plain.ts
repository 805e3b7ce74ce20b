// What the schemas of results share. A result's type is derived from its schema, and each schema is built on first use.
import { z } from "@tailfolio/core-plugin";
import { type Frozen, figure as savedNumber, testResult } from "@tailfolio/core-plugin/engine";

/** The read-only type of what a schema accepts. */
export type Plain<Schema extends z.ZodType> = Frozen<z.output<Schema>>;

/** A number, or null where there is none. */
export const figure = z.lazy(() => z.number().nullable());

/** A number that is NaN or infinite in rare cases, which JSON saves as null. */
export const real = z.lazy(savedNumber);

export const testSchema = z.lazy(testResult);

export const spreadSchema = z.lazy(() => z.object({ mean: real, standardDeviation: real, min: real, max: real }));
export type Spread = Plain<typeof spreadSchema>;

/** A list that is checked without the copy that `z.array` makes, for one that may fill most of the memory. */
export function longList<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z.custom<z.output<Item>[]>(Array.isArray, "Expected a list").superRefine((items, context) => {
    for (let k = 0; k < items.length; k++) {
      const issue = item.safeParse(items[k]).error?.issues[0];
      if (issue) return context.addIssue({ code: "custom", path: [k, ...issue.path], message: issue.message });
    }
  });
}
