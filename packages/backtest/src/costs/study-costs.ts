import {
  type CostModel,
  InputError,
  type Note,
  type Registry,
  type Returns,
  type SpecLike,
} from "@tailfolio/core-plugin";
import { blaming, identify, resolveModel } from "@tailfolio/core-plugin/engine";
import { type GivenSettings } from "../study/settings.js";
import { borrowFee, cashSpread, marketImpact, proportionalCost } from "./models.js";
import { Tariff } from "./tariff.js";

export interface CostChoices extends Pick<GivenSettings, "cost" | "borrowFee" | "cashSpread" | "portfolioSize"> {
  readonly costByAsset?: Readonly<Record<string, number>>;
  readonly costModels?: readonly (CostModel | SpecLike)[];
}

/** The models that a study's settings stand for, and those that it names. */
export function resolveCosts(choices: CostChoices, registry: Registry): { implied: CostModel[]; named: CostModel[] } {
  const { cost, costByAsset, portfolioSize, costModels = [] } = choices;
  if (!Array.isArray(costModels)) throw new InputError('costModels must be a list, as in ["borrow-fee:rate=0.01"].');
  const implied = [
    cost > 0 || costByAsset ? proportionalCost({ rate: cost, rates: costByAsset }) : [],
    choices.borrowFee ? borrowFee({ rate: choices.borrowFee }) : [],
    choices.cashSpread ? cashSpread({ rate: choices.cashSpread }) : [],
    portfolioSize ? marketImpact({ size: portfolioSize }) : [],
  ].flat();
  return { implied, named: costModels.map((choice) => resolveModel(registry, "costModels", choice)) };
}

export function checkCosts(
  models: readonly CostModel[],
  returns: Returns,
  { costAware }: Pick<GivenSettings, "costAware">,
  note: Note,
): void {
  if (costAware && models.length === 0)
    throw new InputError("There is no cost to charge the objectives. Give one, such as 0.001.", {
      options: ["cost", "costAware"],
    });
  for (const model of models) {
    refuseMissingSideData(model, returns);
    blaming(model, () => model.check?.(returns.assets, note));
  }
}

/** The checked costs of one decision outside a backtest, which are those that a backtest would charge. */
export function tariffOf(
  choices: CostChoices & Pick<GivenSettings, "costAware">,
  returns: Returns,
  registry: Registry,
  note: Note,
): Tariff {
  const models = Object.values(resolveCosts(choices, registry)).flat();
  checkCosts(models, returns, choices, note);
  return new Tariff(models, returns);
}

export function refuseMissingSideData(model: { readonly sideData?: readonly string[] }, { side = {} }: Returns): void {
  const missing = model.sideData?.find((name) => !Object.hasOwn(side, name));
  if (missing === undefined) return;
  throw new InputError(`The side data "${missing}" is needed by ${identify(model)}. Give it.`, {
    options: [missing === "volumes" || missing === "factors" ? missing : "side"],
  });
}
