// Which form each option of a request stands in. Nothing is declared here, so a new option needs no edit.
import type { OptionDescription } from "@tailfolio/core-plugin";
import { fileOptionsSchema } from "@tailfolio/data";
import { type Field, QUESTIONS, SOURCE, fieldsOf, formOf } from "@tailfolio/portfolio/request";

export const ASKED = { reading: "inspect", risk: "risk", choice: "optimize", study: "backtest" } as const;
/** The part of the work that each question's own options are typed in. */
export type Topic = keyof typeof ASKED;
export type FormName = Topic | "limits" | "account" | "file";

/** Every field of each topic's request. */
export const FIELDS = Object.fromEntries(
  Object.entries(ASKED).map(([topic, question]) => [topic, fieldsOf({ files: SOURCE.files, ...QUESTIONS[question] })]),
) as Record<Topic, Field[]>;

export const fieldOf = (topic: Topic, key: string): Field | undefined =>
  FIELDS[topic].find((field) => field.key === key);

const BY_FILE = { files: "files", exchangeRates: "files", factors: "files", fileOptions: "files" };
const HELD = { holdings: "account", weights: "account", cash: "account.cash", value: "account.value" };

/** The options that have controls of their own, and where those are. */
const CONTROLS: Readonly<Record<Topic, Readonly<Record<string, string>>>> = {
  reading: BY_FILE,
  risk: { ...BY_FILE, ...HELD, detail: "" },
  choice: { ...BY_FILE, ...HELD, frontierPoint: "point" },
  study: { ...BY_FILE, estimator: "estimators", objective: "objectives" },
};

const isOfAccount = (key: string): boolean =>
  (["risk", "choice"] as const).every((topic) => fieldOf(topic, key)?.group === fieldOf(topic, "holdings")?.group);

/** The path of the field that gives an option of a topic's request, if the page has one. */
export function placeOf(topic: Topic, key: string): string | undefined {
  if (Object.hasOwn(CONTROLS[topic], key)) return CONTROLS[topic][key] || undefined;
  if (!fieldOf(topic, key)) return undefined;
  if (fieldOf("reading", key)) return `reading.${key}`;
  if (/^limits\b/.test(key)) return `limits.${key.replace("limits.", "")}`;
  return topic !== "study" && isOfAccount(key) ? `account.options.${key}` : `${topic}.${key}`;
}

/** The fields of a topic's request that stand in the form at `path`. */
export const fieldsAt = (topic: Topic, path: string): Field[] =>
  FIELDS[topic].filter(
    ({ key }) => !Object.hasOwn(CONTROLS[topic], key) && placeOf(topic, key)?.startsWith(`${path}.`),
  );

export const FILE_FIELDS = fieldsOf(fileOptionsSchema.shape);

export const nameOf = ({ key }: Field): string => key.replace(/.*\./, "");

export const takesFiles = ({ load, paths }: Field): boolean => Boolean(load ?? paths);

/** Whether each line of its text is one use, as each flag is on the command line. */
export const isRepeated = (field: Field): boolean =>
  Boolean(field.many ?? field.as ?? field.parse) || takesFiles(field);

/** What the page needs to draw a field. */
export interface FormField extends OptionDescription {
  readonly group?: string;
  readonly repeated?: boolean;
  /** Whether a file's name can stand in it, alone or after a name and this sign. */
  readonly file?: "alone" | "=" | ":";
  readonly example?: string;
}

function describe(field: Field): FormField {
  const { description, group, takes, forms, placeholder } = field;
  const choices = forms.length === 1 ? forms[0].enum?.join("|") : undefined;
  const isSwitch = formOf(field, "boolean") && !formOf(field, "number", "integer");
  const separator = /\w([=:])file$/.exec(placeholder ?? "")?.[1] as "=" | ":" | undefined;
  return {
    ...{ name: nameOf(field), description, group, default: field.default, repeated: isRepeated(field) },
    type: takes ?? choices ?? (isSwitch ? "boolean" : "string"),
    file:
      takesFiles(field) && (placeholder === "file" || !formOf(field, "array")) && placeholder !== "json"
        ? (separator ?? "alone")
        : undefined,
    example: /=|\.\./.test(placeholder ?? "") ? placeholder?.replaceAll("|", " or ") : undefined,
  };
}

export function describeForms(): Record<FormName, FormField[]> {
  const forms = {
    reading: fieldsAt("reading", "reading"),
    file: FILE_FIELDS,
    account: fieldsAt("risk", "account.options"),
    risk: fieldsAt("risk", "risk"),
    choice: fieldsAt("choice", "choice"),
    limits: fieldsAt("choice", "limits"),
    study: fieldsAt("study", "study"),
  };
  return Object.fromEntries(Object.entries(forms).map(([name, fields]) => [name, fields.map(describe)])) as Record<
    FormName,
    FormField[]
  >;
}
