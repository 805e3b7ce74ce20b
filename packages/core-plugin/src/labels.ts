import { InputError } from "./errors.js";
import { suggest } from "./suggest.js";

/** By label, each asset's group: `{ Sector: { AAPL: "Technology", XOM: "Energy" } }`. */
export type Labels = Readonly<Record<string, Readonly<Record<string, string>>>>;

export interface Grouping {
  /** As the labels spell it. */
  readonly label: string;
  /** Each group's members, as positions among the names, in the order in which they first appear. */
  readonly groups: ReadonlyMap<string, readonly number[]>;
  /** The names that have no such label. */
  readonly unlabelled: readonly string[];
}

/**
 * Sorts `names` into groups by one label, whose case does not matter.
 * @throws InputError if there is no such label.
 */
export function groupsBy(labels: Labels | undefined, wanted: string, names: readonly string[]): Grouping {
  const known = Object.keys(labels ?? {});
  const label = known.includes(wanted) ? wanted : known.find((each) => each.toLowerCase() === wanted.toLowerCase());
  if (!labels || label === undefined) {
    const remedy = known.length > 0 ? suggest(wanted, known) : "Give a table of names and labels that has it.";
    throw new InputError(`There is no label "${wanted}". ${remedy}`, { code: "unknown-label", options: ["labels"] });
  }
  const groups = new Map<string, number[]>();
  const unlabelled: string[] = [];
  names.forEach((name, position) => {
    const group = Object.hasOwn(labels[label], name) ? String(labels[label][name] ?? "") : "";
    if (group === "") unlabelled.push(name);
    else if (groups.get(group)?.push(position) === undefined) groups.set(group, [position]);
  });
  return { label, groups, unlabelled };
}
