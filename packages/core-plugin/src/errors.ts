export type FailureKind = "input" | "infeasible" | "not-converged" | "plugin";

/** A failure that the user can act on. Its message names the cause and the remedy. */
export abstract class TailfolioError extends Error {
  abstract readonly kind: FailureKind;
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
export function errorOfKind(kind: FailureKind, message: string, options?: ErrorOptions): TailfolioError {
  return new CLASSES[kind](message, options);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
