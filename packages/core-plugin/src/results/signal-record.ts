import { z } from "zod";
import type { Frozen } from "./parts.js";

export const signalRecordSchema = z.lazy(() =>
  z.object({
    kind: z.enum(["forecasts", "scores"]),
    /** How many of the data's dates have a new row. */
    dates: z.number(),
    /** The mean over those dates of the rank correlation with the next period's returns. */
    informationCoefficient: z.number().nullable(),
    tStatistic: z.number().nullable(),
    /** The same with the returns that end on the row's own date. */
    sameDate: z.number().nullable(),
    /** The same with the returns of the one period that lies so many ahead. */
    decay: z.array(z.object({ periods: z.number(), informationCoefficient: z.number().nullable() })),
  }),
);
/** How well dated forecasts or scores ranked the returns that followed them. */
export type SignalRecord = Frozen<z.output<typeof signalRecordSchema>>;
