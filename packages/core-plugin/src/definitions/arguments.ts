// A study's keys as the command line's flags: `riskFree: 0.02` is `--risk-free=0.02`.
import { type SpecLike, formatName, formatSpec, toSpec } from "./spec.js";

type Table = Readonly<Record<string, unknown>>;

/** The keys whose flag is named for one item, and is repeated. */
const REPEATED: Table = { plugins: "plugin", costModels: "costModel", constraints: "constraint" };
const MODELS = ["estimator", "objective", "solver", "expectedReturns", "model", "costModel", "constraint"];

const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/**
 * Each argument is whole, with its value after `=`, so that a value that starts with a hyphen is safe.
 * @deprecated It knows only the options of format 1. `tailfolio run` takes any request as it is.
 */
export function argumentsOf(settings: Table): string[] {
  return Object.entries(settings).flatMap(([key, value]): string[] => {
    if (value === undefined || value === null) return [];
    if (Object.hasOwn(REPEATED, key))
      return [value].flat().flatMap((item) => argumentsOf({ [REPEATED[key] as string]: item }));
    if (typeof value === "boolean") return [value ? flagOf(key) : flagOf(key).replace("--", "--no-")];
    if (key === "limits" && isTable(value)) {
      const [plain, nested] = [false, true].map((is) =>
        Object.entries(value).filter(([, item]) => (typeof item === "object") === is),
      );
      const inline = nested.length > 0 ? [`--limits=${JSON.stringify(Object.fromEntries(nested))}`] : [];
      return [...inline, ...argumentsOf(Object.fromEntries(plain))];
    }
    const items: unknown[] = [value].flat();
    if (key === "stress")
      return items.flatMap((item) => (isTable(item) ? argumentsOf(item) : `--stress=${formatName(String(item))}`));
    if (MODELS.includes(key))
      return items.map(
        (item) => `${flagOf(key)}=${isTable(item) ? formatSpec(toSpec(item as SpecLike)) : String(item)}`,
      );
    if (items.some(isTable)) return items.flatMap((item) => textsOf(key, item).map((text) => `${flagOf(key)}=${text}`));
    if (items.length === 0) return [];
    return [
      `${flagOf(key)}=${Array.isArray(value) ? items.map((item) => formatName(String(item))).join(",") : String(value)}`,
    ];
  });
}

/** Numbers by name share one flag. Paths by name get one each, since a path may hold a comma. */
function textsOf(key: string, item: unknown): string[] {
  if (!isTable(item)) return [String(item)];
  const entries = Object.entries(item);
  if (key.startsWith("side")) return entries.map(([name, path]) => `${name}=${String(path)}`);
  return entries.length === 0 ? [] : [entries.map(([name, value]) => `${formatName(name)}=${String(value)}`).join(",")];
}
