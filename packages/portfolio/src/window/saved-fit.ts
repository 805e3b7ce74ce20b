// A fit that is stored today and carried over tomorrow's rows.
import { digest } from "@tailfolio/backtest";
import { matrix } from "@tailfolio/core-linalg";
import {
  type About,
  InputError,
  type Json,
  type Returns,
  appendReturns,
  lazy,
  selectAssets,
  sliceReturns,
  z,
} from "@tailfolio/core-plugin";
import { type Frozen, findingsSchema } from "@tailfolio/core-plugin/engine";
import { isDated } from "./dates.js";

export const SAVED_FIT_FORMAT = 1;
/** Vendors round adjusted prices anew with each download, which moves a return by less than this. */
const REVISION = 2e-6;

const seriesSchema = lazy(() =>
  z.object({
    assets: z.array(z.string()).min(1),
    kind: z.enum(["simple", "log"]),
    /** Dates by assets, row after row. */
    values: z.array(z.number().nullable()),
  }),
);

const savedFitSchema = lazy(() =>
  z.object({
    format: z.literal(SAVED_FIT_FORMAT),
    kind: z.literal("saved-fit"),
    estimator: z.string(),
    seed: z.number(),
    /** Every asset of the data, also those that the window left out. */
    universe: z.array(z.string()),
    /** Of every row that the fit has seen. The first `fitted` gave its parameters. */
    dates: z.array(z.string()).min(2),
    fitted: z.int().min(2),
    returns: seriesSchema(),
    side: z.record(z.string(), seriesSchema()).optional(),
    /** What the estimator said when it was fitted. */
    notes: z.array(z.string()),
    findings: findingsSchema().unwrap().optional(),
    /** Absent for an estimator that has none, and is fitted to the same rows again. */
    state: z.custom<Json>().optional(),
    /** Of all that the forecast depends on. The earliest files have none. */
    checksum: z.string().optional(),
  }),
);

/** An estimator's fit with the returns that it has seen, as plain JSON. */
export type SavedFit = Frozen<Omit<z.output<ReturnType<typeof savedFitSchema>>, "state">> & { readonly state?: Json };
type SavedSeries = SavedFit["returns"];

const pack = ({ assets, kind, values }: Returns): SavedSeries => ({
  assets,
  kind,
  values: Array.from(values.data, (value) => (Number.isFinite(value) ? value : null)),
});

export function savedFitOf(
  seen: Returns,
  rest: Omit<SavedFit, "format" | "kind" | "dates" | "returns" | "side">,
): SavedFit {
  const side = seen.side && Object.fromEntries(Object.entries(seen.side).map(([name, series]) => [name, pack(series)]));
  const saved: SavedFit = {
    format: SAVED_FIT_FORMAT,
    kind: "saved-fit",
    ...rest,
    dates: seen.dates,
    returns: pack(seen),
    side,
  };
  return { ...saved, checksum: checksumOf(saved) };
}

/** It survives whatever keeps the JSON's values, such as a database that reorders keys. */
function checksumOf({ estimator, fitted, state, returns, side = {} }: SavedFit): string {
  const inOrder = (table: object): [string, unknown][] => Object.entries(table).sort(([a], [b]) => (a < b ? -1 : 1));
  const text = JSON.stringify([estimator, fitted, returns.assets, state], (_, value: unknown) =>
    typeof value === "object" && value !== null && !Array.isArray(value) ? Object.fromEntries(inOrder(value)) : value,
  );
  const tables = [
    returns,
    ...Object.keys(side)
      .sort()
      .map((name) => side[name]),
  ];
  // JSON has no -0, which adding 0 removes.
  return digest(text, ...tables.map(({ values }) => Float64Array.from(values, (value) => (value ?? Infinity) + 0)));
}

const refusal = (message: string, about?: About): InputError =>
  new InputError(message, { code: "saved-fit", options: ["resume"], ...about });

export function checkSavedFit(saved: SavedFit): void {
  if (saved?.kind !== "saved-fit" || typeof saved.format !== "number")
    throw refusal("This is not a saved fit. Give what was written when a fit was saved.");
  if (saved.format > SAVED_FIT_FORMAT)
    throw refusal(
      `The saved fit has format ${saved.format}, and this version reads format ${SAVED_FIT_FORMAT}. Upgrade Tailfolio.`,
    );
  const issue = savedFitSchema().safeParse(saved).error?.issues[0];
  const isWhole = ({ assets, values }: SavedSeries): boolean => values.length === assets.length * saved.dates.length;
  if (issue || saved.fitted > saved.dates.length || ![saved.returns, ...Object.values(saved.side ?? {})].every(isWhole))
    throw refusal(`The saved fit is damaged at ${issue?.path.join(".") ?? "its returns"}. Fit again.`);
  if (saved.checksum !== undefined && saved.checksum !== checksumOf(saved))
    throw refusal("The saved fit was edited or damaged after it was saved. Fit again.");
  const { assets, kind, values } = saved.returns;
  const k = values.findIndex((value) => value === null || (kind === "simple" && value < -1));
  if (k >= 0)
    throw refusal(
      `The saved fit is damaged: ${assets[k % assets.length]} cannot have a return of ${values[k]} on ${saved.dates[Math.floor(k / assets.length)]}. Fit again.`,
    );
}

/** The rows that the fit has seen, then the data's later ones. Refuses data that does not continue that history. */
export function continuedHistory(saved: SavedFit, data: Returns): Returns {
  refuseOtherAssets(saved, data);
  const { dates } = saved;
  const unpack = ({ assets, kind, values }: SavedSeries): Returns => ({
    assets,
    dates,
    kind,
    periodsPerYear: data.periodsPerYear,
    values: matrix(
      dates.length,
      assets.length,
      Float64Array.from(values, (value) => value ?? NaN),
    ),
  });
  const side = saved.side && Object.fromEntries(Object.entries(saved.side).map(([name, own]) => [name, unpack(own)]));
  const seen: Returns = { ...unpack(saved.returns), ...(side && { side }) };
  const own = selectAssets(
    data,
    seen.assets.map((asset) => data.assets.indexOf(asset)),
  );
  const end = own.dates.indexOf(dates[dates.length - 1]) + 1;
  if (end === 0) {
    throw refusal(
      `The saved fit ends on ${dates.at(-1)}, but the data, from ${data.dates[0]} to ${data.dates.at(-1)}, has no return on that date. Give data that includes it, or fit again.`,
    );
  }
  refuseRevisions(seen, sliceReturns(own, 0, end));
  const added = sliceReturns(own, end);
  const gap = added.values.data.findIndex((value) => !Number.isFinite(value));
  if (gap >= 0) {
    throw refusal(
      `${own.assets[gap % own.assets.length]} is in the saved fit, but has no return on ${added.dates[Math.floor(gap / own.assets.length)]}. Complete the data, or fit again.`,
    );
  }
  return appendReturns(seen, added);
}

function refuseOtherAssets({ universe, returns }: SavedFit, data: Returns): void {
  const lacking = returns.assets.filter((asset) => !data.assets.includes(asset));
  const added = data.assets.filter((asset) => !universe.includes(asset));
  const differences = [
    lacking.length > 0 && `lacks ${lacking.join(", ")}`,
    added.length > 0 && `also has ${added.join(", ")}`,
  ].filter(Boolean);
  if (differences.length > 0) {
    throw refusal(
      `The assets do not match the saved fit's: the data ${differences.join(" and ")}. Choose the same, or fit again.`,
      { options: ["assets"] },
    );
  }
  if (returns.kind !== data.kind)
    throw refusal(`The fit was saved on ${returns.kind} returns. Use those, or fit again.`, {
      options: ["returns"],
      values: { returns: returns.kind },
    });
}

/** The two end on the same date. */
function refuseRevisions(seen: Returns, data: Returns): void {
  const n = seen.assets.length;
  const refuse = (difference: string): never => {
    throw refusal(`The history does not match the saved fit's: ${difference}. Use the same history, or fit again.`);
  };
  for (let t = seen.dates.length - 1, row = data.dates.length - 1; t >= 0 && row >= 0; t--, row--) {
    if (seen.dates[t] !== data.dates[row]) refuse(`it has ${data.dates[row]} where the fit has ${seen.dates[t]}`);
    for (let j = 0; j < n; j++) {
      const [was, now] = [seen.values.data[t * n + j], data.values.data[row * n + j]];
      // The fit may have filled in a young holding's past.
      if (Math.abs(was - now) <= REVISION || Number.isNaN(now)) continue;
      const [before, after] = [was, now].map((value) => Number(value.toPrecision(6)));
      refuse(
        `${seen.assets[j]}'s return ${isDated(seen.dates) ? "on" : "in row"} ${seen.dates[t]} was ${before}, and is now ${after}`,
      );
    }
  }
}
