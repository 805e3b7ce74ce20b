// What a result or a refusal says to the user, as data. Each way in turns it into prose in its own terms.

/** What a note or an error is about. Every part may be left out. */
export interface About {
  /** Stable, in kebab case, and a heading of docs/notes.md. */
  readonly code?: string;
  /** `info` says how something was read or done. A `warning`, which is the default, may change a decision. */
  readonly level?: "info" | "warning";
  /** The request's keys that would mend it, such as `prices` or `limits.maxWeight`. */
  readonly options?: readonly string[];
  /** The value to give some of those options, where one is known. */
  readonly values?: Readonly<Record<string, string | number>>;
  readonly assets?: readonly string[];
}

export interface Finding extends About {
  readonly code: string;
  readonly level: "info" | "warning";
  /** Whole sentences that name no flag, field or property. */
  readonly message: string;
}

/** Tells the user something, in whole sentences. */
export type Note = (message: string, about?: About) => void;

/** How a way in writes one of the request's keys, perhaps with a value: as a flag, a field or a property. */
export type OptionSpelling = (option: string, value?: string | number) => string;

export function finding(message: string, about: About = {}): Finding {
  const { code = "other", level = "warning", values, assets } = about;
  const options = about.options ?? (values && Object.keys(values));
  return {
    code,
    level,
    message,
    ...(options?.length && { options }),
    ...(values && { values }),
    ...(assets?.length && { assets }),
  };
}

/** A note that adds to this list. */
export function noteTo(findings: Finding[]): Note {
  return (message, about) => void findings.push(finding(message, about));
}

const asProperty: OptionSpelling = (option, value) =>
  value === undefined ? `option ${option}` : `option ${option}: ${JSON.stringify(value)}`;

/** The message with its remedy's options in brackets, by default as a program gives them. */
export function sentenceOf({ message, options, values }: Finding, spell: OptionSpelling = asProperty): string {
  const spelt = (options ?? []).map((option) => spell(option, values?.[option])).filter(Boolean);
  return spelt.length === 0 ? message : message.replace(/\.?$/, (stop) => ` (${spelt.join(", ")})${stop}`);
}

/** The two keys under which a result says things: each message once, with the warnings first. */
export function said(all: readonly Finding[], spell?: OptionSpelling): { notes: string[]; findings: Finding[] } {
  const findings = [...new Map(all.map((each) => [each.message, each])).values()].sort(
    (a, b) => Number(a.level === "info") - Number(b.level === "info"),
  );
  return { notes: findings.map((each) => sentenceOf(each, spell)), findings };
}

/** The findings of something that may have only `notes`, or more of them: a stored result, or a caller's own object. */
export function findingsIn({
  notes = [],
  findings = [],
}: {
  readonly notes?: readonly string[];
  readonly findings?: readonly Finding[];
}): Finding[] {
  const isKnown = (note: string): boolean => findings.some(({ message }) => note.startsWith(message.slice(0, -1)));
  return [...findings, ...notes.filter((note) => !isKnown(note)).map((note) => finding(note))];
}
