// All that the user has typed and dropped, as it is kept over a reload and saved to a file.

/** What was typed in each field of a form. A field that takes a model holds a choice. */
export interface Form {
  readonly [field: string]: string | Choice | undefined;
}

export interface Choice {
  readonly name: string;
  readonly options: Form;
}

export const FILE_USES = ["prices or returns", "exchange rates", "factors"] as const;

export interface DataFile {
  /** Tells files apart without reading them. */
  readonly id: string;
  readonly name: string;
  readonly use: (typeof FILE_USES)[number];
  readonly content: Blob;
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
}

export interface Work {
  readonly files: readonly DataFile[];
  readonly reading: Form;
  readonly account: Account;
  readonly risk: Form;
  readonly choice: Form;
  readonly limits: Form;
  /** The point picked on the frontier, from 1; empty for the objective's own optimum. */
  readonly point: string;
  readonly study: Form;
  readonly estimators: readonly Choice[];
  readonly objectives: readonly Choice[];
  /** Stands for the files that `tailfolio ui` was given, so that a reload does not put them in again. */
  readonly given: string;
}

export const WORK_FORMAT = 1;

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
