// A request as it is read from the forms: the text of each use of an option, and every mistake at its field.
import { type Registry, type Role, messageOf } from "@tailfolio/core-plugin";
import { splitList } from "@tailfolio/core-plugin/engine";
import { type Field, checkOption, formOf, listed, readText } from "@tailfolio/portfolio/request";
import { type Choice, type Form, isFilled } from "../work.js";
import { Refusal, type Remark, failureAt } from "./failure.js";
import { type Topic, fieldOf, fieldsAt, isRepeated, nameOf } from "./forms.js";
import { readModel, roleOf } from "./read-model.js";
import { numberIn, periodCount, tailProbability } from "./typed.js";

/** What would follow the option's flag. The page and the command that it shows read this same text. */
export type Use = readonly [field: Field, text: string];

export interface Surroundings {
  readonly registry: Registry;
  readonly isFile: (name: string) => boolean;
  /** What one row of the data covers, such as "trading day". */
  readonly period: string;
}

const PLAIN = /^[\w.^/:-]+$/;

export function tableText(table: Readonly<Record<string, number>>): string {
  const entries = Object.entries(table);
  const isPlain = entries.length > 0 && entries.every(([name]) => PLAIN.test(name));
  return isPlain ? entries.map((entry) => entry.join("=")).join(",") : JSON.stringify(table);
}

export const listText = (items: readonly string[]): string =>
  items.every((item) => PLAIN.test(item.replace("=", ""))) ? items.join(",") : JSON.stringify(items);

export class Draft {
  readonly uses: Use[] = [];
  readonly failures: Remark[] = [];

  constructor(
    readonly topic: Topic,
    readonly around: Surroundings,
  ) {}

  has(key: string): boolean {
    return this.uses.some(([field]) => field.key === key);
  }

  add(key: string, text: string): void {
    this.uses.push([fieldOf(this.topic, key) as Field, text]);
  }

  /** What `read` gives, or nothing if it refuses, which is then put at `path`. */
  at<Value>(path: string, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      this.failures.push(...(error instanceof Refusal ? error.failures : [failureAt(path, messageOf(error))]));
      return undefined;
    }
  }

  model(path: string, field: Field, choice: Choice): void {
    const role = roleOf(field.takes) as Role;
    this.at(path, () => this.uses.push([field, readModel(path, role, choice, this.around.registry)]));
  }

  /** All that was filled in of the form at `path`. Further models of one option stand under `name#2` and so on. */
  form(path: string, form: Form): void {
    for (const field of fieldsAt(this.topic, path))
      for (const [name, entry = ""] of Object.entries(form)) {
        if (name.replace(/#\d+$/, "") !== nameOf(field) || !isFilled(entry)) continue;
        if (typeof entry === "object") this.model(`${path}.${name}`, field, entry);
        else
          for (const text of usesIn(field, entry))
            this.at(`${path}.${name}`, () => this.uses.push([field, this.checked(field, text)]));
      }
  }

  /** The text in the request's own terms. @throws InputError if the option cannot take it. */
  checked(field: Field, typed: string): string {
    const text = this.#plain(field, typed);
    const value = readText(field, text, this.around.isFile);
    if (!field.load && !field.takes) checkOption(field.key, field.schema, field.many ? listed(value) : value);
    return text;
  }

  #plain(field: Field, text: string): string {
    if (field.key === "alpha") return String(tailProbability(text));
    if (field.key === "horizon" || field.key === "window") return String(periodCount(text, this.around.period));
    if (this.around.isFile(text)) return text;
    if (
      formOf(field, "object") &&
      text.includes("=") &&
      (field.unit ?? /^(shock|weights|benchmark|target|mixes)$/.test(field.key))
    )
      return text.replace(/(?<==)\s*[+−-]?[\d.]+\s*%/g, (share) => String(numberIn(share, true)));
    const value = formOf(field, "number", "integer") ? numberIn(text, field.unit !== undefined) : NaN;
    return Number.isFinite(value) ? String(value) : text;
  }

  /** @throws Refusal with every mistake that was met. */
  finish(): void {
    if (this.failures.length > 0) throw new Refusal(this.failures);
  }
}

function usesIn(field: Field, text: string): string[] {
  const isWhole = !isRepeated(field) || /^\s*[[{]/.test(text);
  const parts = isWhole ? [text] : field.takes ? splitList(text) : text.split("\n");
  return parts.map((part) => part.trim()).filter(Boolean);
}
