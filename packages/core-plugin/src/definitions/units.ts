// Figures that are allowed, yet surely in another unit than the one asked for.
import type { z } from "zod";
import { type Finding, finding } from "../findings.js";
import { type OptionSchemas, isDefined } from "./definition.js";

/** What a number stands for. An option says so with `.meta({ unit: "yearly-return" })`; a table's values share it. */
export type Unit =
  | "tail-probability"
  | "yearly-return"
  | "yearly-rate"
  | "yearly-volatility"
  | "period-return"
  | "period-risk"
  | "weight"
  | "cost";

const short = (value: number): number => Number(value.toPrecision(10));

const perCent =
  (least: number, what: string) =>
  (value: number): string | undefined =>
    Math.abs(value) < least
      ? undefined
      : `means ${short(100 * value)}% ${what}. For ${value}%, give ${short(value / 100)}`;

const DOUBTS: Readonly<Record<Unit, (value: number) => string | undefined>> = {
  "tail-probability": (value) =>
    value > 0.5 && value < 1
      ? `looks like a confidence level, but it is the probability of the tail. For ${short(100 * value)}% confidence, give ${short(1 - value)}`
      : undefined,
  "yearly-return": perCent(1, "a year"),
  "yearly-rate": perCent(0.25, "a year"),
  "yearly-volatility": perCent(1, "a year"),
  "period-return": perCent(0.25, "in one period"),
  "period-risk": perCent(1, "of wealth"),
  weight: perCent(5, "of wealth"),
  cost: (value) =>
    value < 0.05
      ? undefined
      : `means ${short(100 * value)}% of the amount traded. For ${value}%, give ${short(value / 100)}; one basis point is 0.0001`,
};

/** The note for a figure, or for each in a table or list, that is surely in the wrong unit. `label` names it. */
export function doubtUnit(unit: Unit, label: string, value: unknown): string[] {
  if (typeof value === "object" && value !== null)
    return Object.entries(value).flatMap(([name, item]) => doubtUnit(unit, `${label}.${name}`, item));
  const doubt = typeof value === "number" ? DOUBTS[unit](value) : undefined;
  return doubt === undefined ? [] : [`${label} ${value} ${doubt}.`];
}

function unitOf(schema: z.ZodType | undefined): Unit | undefined {
  if (!schema) return undefined;
  const unit = schema.meta()?.unit;
  if (typeof unit === "string" && Object.hasOwn(DOUBTS, unit)) return unit as Unit;
  return unitOf((schema.def as { innerType?: z.ZodType }).innerType);
}

/** The notes for the values whose schemas have a unit. `owner` precedes each key, as in "min-es's ". */
export function unitNotes(schemas: OptionSchemas, values: object, owner = ""): string[] {
  return Object.entries(values).flatMap(([key, value]) => {
    const unit = unitOf(Object.hasOwn(schemas, key) ? schemas[key] : undefined);
    return unit ? doubtUnit(unit, `${owner}${key}`, value) : [];
  });
}

/** `unitNotes` for the options of some models, and of the models among those. */
export function optionNotes(...models: readonly unknown[]): string[] {
  return models
    .filter(isDefined)
    .flatMap(({ origin: { definition, spec, parts } }) => [
      ...unitNotes(definition.options, spec.options, `${spec.name}'s `),
      ...optionNotes(...parts),
    ]);
}

/** `unitNotes` as findings, for a request's own options. `path` precedes each key, as in "limits.". */
export function unitFindings(schemas: OptionSchemas, values: object, path = ""): Finding[] {
  return Object.entries(values).flatMap(([key, value]) =>
    unitNotes(schemas, { [key]: value }).map((note) => finding(note, { code: "unit", options: [path + key] })),
  );
}

/** What must be said of the models that were chosen: names that two plugins have, and options in another unit. */
export function modelFindings(registry: { readonly notes?: readonly string[] }, ...models: unknown[]): Finding[] {
  return [
    ...(registry.notes ?? []).map((note) => finding(note, { code: "name-clash" })),
    ...optionNotes(...models).map((note) => finding(note, { code: "unit" })),
  ];
}
