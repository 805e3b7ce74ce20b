import { PluginError, type TailfolioError, isTailfolioError, messageOf } from "../errors.js";
import { isDefined } from "./definition.js";
import { ROLE_LABELS } from "./roles.js";

/** "the estimator dcc of the plugin "volatility"", for messages. */
export function identify(instance: object): string {
  if (!isDefined(instance)) return "an unnamed model";
  const { role, name, plugin } = instance.origin.definition;
  return `the ${ROLE_LABELS[role]} ${name}${plugin ? ` of the plugin "${plugin.name}"` : ""}`;
}

/** A typed failure stands as it is; anything else thrown by a model becomes a `PluginError` that names it. */
export function blame(instance: object, error: unknown): TailfolioError {
  return isTailfolioError(error)
    ? error
    : new PluginError(`Failure in ${identify(instance)}: ${messageOf(error)}`, { code: "plugin-fault", cause: error });
}

/** Runs `action`. What it throws, unless that is a typed error, becomes a `PluginError` that names `instance`. */
export function blaming<Result>(instance: object, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw blame(instance, error);
  }
}
