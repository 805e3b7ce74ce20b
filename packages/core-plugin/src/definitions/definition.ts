import type { z } from "zod";
import type { Role, Roles } from "./roles.js";
import type { Spec } from "./spec.js";

/** A definition's options: one zod schema each, with a description and, unless it is optional, a default. */
export type OptionSchemas = Readonly<Record<string, z.ZodType>>;

/** A named, documented factory: call it with typed options, or find it by name in a registry. */
export interface Definition<Instance, Options = never> {
  (options?: Options): Instance & Defined;
  readonly name: string;
  readonly role: Role;
  readonly description: string;
  readonly options: OptionSchemas;
  /** Set by `definePlugin`. */
  plugin?: Plugin;
}

/** How an instance was made, so that it can be named in results and made again in a worker. */
export interface Defined {
  readonly origin: {
    readonly definition: Definition<unknown>;
    /** The options that were given, without defaults. */
    readonly spec: Spec;
    /** Instances among the options. */
    readonly parts: readonly Defined[];
  };
}

/** A named set of definitions. Solvers are listed best first: a problem goes to the first that accepts it. */
export type Plugin = {
  readonly name: string;
  readonly apiVersion: number;
  /** Recorded in results, and compared before a checkpoint or a remote worker is used. */
  readonly version?: string;
  /** `import.meta.url` of the module whose default export this is. Worker threads load it from there. */
  readonly module?: string;
} & { readonly [R in Role]?: readonly Definition<Roles[R]>[] };

export function isDefined(value: unknown): value is Defined {
  return typeof (value as Partial<Defined> | undefined)?.origin?.definition === "function";
}

/** Tells a model from a name with options: a spec is plain data, and a model has methods. */
export function isInstance(value: unknown): value is object {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  if (isDefined(value)) return true;
  for (let own = value; own && Object.getPrototypeOf(own); own = Object.getPrototypeOf(own)) {
    const members = Object.values(Object.getOwnPropertyDescriptors(own));
    if (members.some((member) => typeof member.value === "function")) return true;
  }
  return false;
}
