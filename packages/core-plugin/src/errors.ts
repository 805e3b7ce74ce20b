import { type About, type Finding, finding, sentenceOf } from "./findings.js";

export type FailureKind = "input" | "infeasible" | "not-converged" | "plugin";

/** A failure that the user can act on. Its message names the cause and the remedy. */
export abstract class TailfolioError extends Error {
  abstract readonly kind: FailureKind;
  /** The failure as data. Its code is the kind, unless one was given. */
  readonly finding: Finding;

  constructor(message = "", about: About & ErrorOptions = {}) {
    super(sentenceOf(finding(message, about)), about);
    const kind = Object.keys(CLASSES).find((key) => this instanceof CLASSES[key as FailureKind]);
    this.finding = finding(message, { ...about, code: about.code ?? kind });
  }
}

/** Bad data, or a bad name or option. */
export class InputError extends TailfolioError {
  override readonly name = "InputError";
  readonly kind = "input";
}

/** No portfolio meets the constraints, or the objective has no optimum. */
export class InfeasibleError extends TailfolioError {
  override readonly name = "InfeasibleError";
  readonly kind = "infeasible";
}

/** A fit or a solver stopped without an answer that can be used. */
export class NotConvergedError extends TailfolioError {
  override readonly name = "NotConvergedError";
  readonly kind = "not-converged";
}

/** A plugin broke the contract. */
export class PluginError extends TailfolioError {
  override readonly name = "PluginError";
  readonly kind = "plugin";
}

const CLASSES = {
  input: InputError,
  infeasible: InfeasibleError,
  "not-converged": NotConvergedError,
  plugin: PluginError,
};

/** Prefer this to `instanceof`: a plugin may carry its own copy of this package. */
export function isTailfolioError(error: unknown): error is TailfolioError {
  return error instanceof Error && "kind" in error && Object.hasOwn(CLASSES, String(error.kind));
}

/** Rebuilds a typed error, as from another thread. */
export function errorOfKind(kind: FailureKind, message: string, about?: About & ErrorOptions): TailfolioError {
  return new CLASSES[kind](message, about);
}

/** What was thrown, as data. An error of an older copy of this package, or of anything else, has only its message. */
export function findingOf(error: unknown): Finding {
  if (isTailfolioError(error)) return error.finding ?? finding(error.message, { code: error.kind });
  return finding(error instanceof Error ? error.message : String(error));
}

/** The message alone, to quote in another. */
export function messageOf(error: unknown): string {
  return findingOf(error).message;
}

/** The same failure in other words, as with a file's name before it. Anything but a typed error stays as it is. */
export function reworded(error: unknown, reword: (message: string) => string): unknown {
  if (!isTailfolioError(error)) return error;
  const about = findingOf(error);
  return errorOfKind(error.kind, reword(about.message), { ...about, cause: error });
}
