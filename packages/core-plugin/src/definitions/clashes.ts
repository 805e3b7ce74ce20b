// Who gets a name that two plugins define.
import { PluginError } from "../errors.js";
import { PACKAGE_CONTENTS } from "./catalogue.js";
import type { Definition, Plugin } from "./definition.js";
import { definitionsIn } from "./plugin.js";
import { ROLE_LABELS, type Role } from "./roles.js";

/** The built-in names that came with `apiVersion` 1. No plugin could have used one, so a clash with one is a mistake. */
const RESERVED: Readonly<Partial<Record<Role, string>>> = {
  estimators:
    "sample ewma ledoit-wolf ccc dcc dcc-tse dvec collapse nct-aparch lpm-matrix ar-semivariance " +
    "go-garch go-garchsk go-gjrsk markov",
  objectives:
    "equal-weight min-variance max-sharpe risk-parity max-diversification mean-variance hrp min-es min-lpm min-cdar " +
    "max-sortino max-starr var-ratio rachev min-moments moment-parity",
  solvers: "quadratic linear smooth simplex-search sampling",
  seriesModels: "garch gjr egarch aparch auto-garch garchsk gjrsk",
  meanModels: "sample exponential james-stein black-litterman given",
};

export interface Offer {
  readonly definition: Definition<unknown>;
  readonly plugin: Plugin;
}

const isBuiltIn = ({ name }: Plugin): boolean => Object.hasOwn(PACKAGE_CONTENTS, `@tailfolio/${name}`);

/**
 * One offer for each name of a role, in the plugins' order. A plugin keeps a name that a later built-in model took, so
 * that a new release never breaks it; `note` is told.
 */
export function settleNames(plugins: readonly Plugin[], role: Role, note: (message: string) => void): Offer[] {
  const offers = plugins.flatMap((plugin) => definitionsIn(plugin, role).map((definition) => ({ definition, plugin })));
  const owners = new Map<string, Offer>();
  for (const offer of offers) {
    const { name } = offer.definition;
    const earlier = owners.get(name);
    owners.set(name, offer);
    if (!earlier) continue;
    const [loser, winner] = isBuiltIn(earlier.plugin) ? [earlier, offer] : [offer, earlier];
    if (!isBuiltIn(loser.plugin) || loser.plugin === winner.plugin || RESERVED[role]?.split(" ").includes(name)) {
      throw new PluginError(
        `The plugins "${earlier.plugin.name}" and "${offer.plugin.name}" both define the ${ROLE_LABELS[role]} "${name}". Rename one, or load only one.`,
        { code: "name-clash" },
      );
    }
    owners.set(name, winner);
    note(
      `The ${ROLE_LABELS[role]} ${name} is that of the plugin "${winner.plugin.name}". The built-in one of that name is ${loser.plugin.name}/${name}.`,
    );
  }
  return offers.filter((offer) => owners.get(offer.definition.name) === offer);
}
