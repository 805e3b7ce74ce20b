// All that the user has typed and dropped, as it is kept over a reload and saved to a file.

/** What was typed in each field of a form. A field that takes a model holds a choice. */
export interface Form {
  readonly [field: string]: string | Choice | undefined;
}

export interface Choice {
  readonly name: string;
  readonly options: Form;
}

export const FILE_USES = ["prices or returns", "holdings", "named in a setting", "exchange rates", "factors"] as const;

export interface DataFile {
  /** Tells files apart without reading them. */
  readonly id: string;
  readonly name: string;
  readonly use: (typeof FILE_USES)[number];
  readonly content: Blob;
  /** How to read this file alone, and its asset's name. */
  readonly reading?: Form;
}

export interface Position {
  readonly asset: string;
  readonly amount: string;
}

export interface Account {
  readonly unit: "shares" | "weights";
  readonly positions: readonly Position[];
  readonly cash: string;
  /** With weights. */
  readonly value: string;
  /** The account's other options, such as today's prices. */
  readonly options?: Form;
}

export const LIMIT_KINDS = ["bounds", "groups", "linear"] as const;
export type LimitKind = (typeof LIMIT_KINDS)[number];

/** A limit on the weight of the asset `name`, of a group of `terms`, or of their sum with the amounts as multipliers. */
export interface LimitRow {
  readonly name: string;
  readonly terms: readonly Position[];
  readonly min: string;
  readonly max: string;
}

export interface Work {
  readonly files: readonly DataFile[];
  readonly reading: Form;
  readonly account: Account;
  readonly risk: Form;
  readonly choice: Form;
  readonly limits: Form;
  readonly limitRows?: Readonly<Partial<Record<LimitKind, readonly LimitRow[]>>>;
  /** Whether the risk of the holdings is checked against the limits. */
  readonly checksLimits?: boolean;
  /** The point picked on the frontier, from 1; empty for the objective's own optimum. */
  readonly point: string;
  readonly study: Form;
  readonly estimators: readonly Choice[];
  readonly objectives: readonly Choice[];
  /** The run of `tailfolio ui` whose files were taken in, so that a reload does not put them in again. */
  readonly given: string;
}

export const WORK_FORMAT = 2;

export const choose = (name: string): Choice => ({ name, options: {} });

export const NEW_WORK: Work = {
  files: [],
  reading: {},
  account: { unit: "shares", positions: [], cash: "", value: "" },
  risk: { estimator: choose("auto") },
  choice: { estimator: choose("ledoit-wolf"), objective: choose("min-variance") },
  limits: {},
  point: "",
  study: { step: "quarterly", cost: "0.001" },
  estimators: [choose("ledoit-wolf")],
  objectives: [choose("min-variance"), choose("risk-parity")],
  given: "",
};

export const isBlank = ({ asset, amount }: Position): boolean => `${asset}${amount}`.trim() === "";

export const isFilled = (entry: Form[string]): boolean =>
  (typeof entry === "object" ? entry.name : (entry ?? "")).trim() !== "";

export const filesFor = ({ files }: Pick<Work, "files">, use: DataFile["use"]): DataFile[] =>
  files.filter((file) => file.use === use);

/** A broker's statement counts shares, whatever was chosen for typed rows. */
export const unitOf = (work: Work): Account["unit"] =>
  filesFor(work, "holdings").length > 0 ? "shares" : work.account.unit;

/** What stands at a field's path, such as `risk.estimator.lambda` or `account.positions.2`. */
export function entryAt(work: Work, field: string): unknown {
  type Node = { readonly [key: string]: Node | undefined } | undefined;
  return field.split(".").reduce((node, key) => node?.options?.[key] ?? node?.[key], work as unknown as Node);
}

/** The same text for two parts of a work that say the same: a field that was emptied is as if never filled in. */
export const textOf = (part: unknown): string =>
  JSON.stringify(part, (_, value: unknown) => (value === "" ? undefined : value));

const FORMS = ["reading", "risk", "choice", "limits", "study"] as const;

/** The path of the field in which two works differ, if there is just one, and it stands in a form. */
export function onlyChange(before: Work, after: Work): string | undefined {
  const differing = (a: object, b: object): string[] =>
    Object.keys({ ...a, ...b }).filter((key) => textOf(Reflect.get(a, key)) !== textOf(Reflect.get(b, key)));
  const parts = differing(before, after);
  const form = FORMS.find((name) => parts.join() === name);
  const names = form ? differing(before[form], after[form]) : [];
  return names.length === 1 ? `${form}.${names[0]}` : undefined;
}
