/** What the report draws besides the figures. `record` fits the estimator several times more. */
export const DETAILS = ["distribution", "fan", "crises", "record", "dependence"] as const;
export type Detail = (typeof DETAILS)[number];
