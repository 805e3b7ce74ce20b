// Work of format 1, in which the confidence was typed as a tail probability and limits on several assets as JSON.
import { type Form, LIMIT_KINDS, type LimitKind, type LimitRow, type Work } from "./work.js";

interface Limit {
  readonly name?: string;
  readonly assets?: readonly string[];
  readonly coefficients?: Readonly<Record<string, number>>;
  readonly min?: number;
  readonly max?: number;
}

const KEYS: Readonly<Record<LimitKind, readonly string[]>> = {
  bounds: ["min", "max"],
  groups: ["assets", "min", "max"],
  linear: ["name", "coefficients", "min", "max"],
};

function withConfidence(form: Form): Form {
  const alpha = Number(form.alpha);
  return alpha > 0 && alpha < 1 ? { ...form, alpha: `${Number((100 * (1 - alpha)).toPrecision(12))}%` } : form;
}

function rowOf(key: string, { name = key, assets, coefficients = {}, min, max }: Limit): LimitRow {
  const terms = assets?.map((asset) => [asset, ""]) ?? Object.entries(coefficients);
  return {
    name: String(name),
    terms: terms.map(([asset, amount]) => ({ asset: String(asset), amount: String(amount) })),
    min: String(min ?? ""),
    max: String(max ?? ""),
  };
}

/** Nothing, where rows cannot say all that the text does. The text then stays in its field. */
function rowsIn(kind: LimitKind, text: unknown): LimitRow[] | undefined {
  try {
    const entries = Object.entries<Limit>(JSON.parse(String(text)));
    const fits = ([, limit]: [string, Limit]): boolean =>
      typeof limit === "object" && Object.keys(limit).every((key) => KEYS[kind].includes(key));
    if (entries.length === 0 || !entries.every(fits)) return undefined;
    return entries.map(([key, limit]) => rowOf(kind === "linear" ? "" : key, limit));
  } catch {
    return undefined;
  }
}

export function migrated(work: Work): Work {
  const [risk, choice, study] = [work.risk, work.choice, work.study].map(withConfidence);
  let next = { ...work, risk, choice, study };
  for (const kind of LIMIT_KINDS) {
    const rows = rowsIn(kind, work.limits[kind]);
    if (rows)
      next = { ...next, limits: { ...next.limits, [kind]: "" }, limitRows: { ...next.limitRows, [kind]: rows } };
  }
  return next;
}
