// What the page can ask of a worker. Each job is one call of the library, the same that the command line makes.
import { type Progress, type AnyStudy, backtest } from "@tailfolio/backtest";
import {
  type DefinitionDescription,
  type OptionDescription,
  type Plugin,
  ROLE_LABELS,
  createRegistry,
} from "@tailfolio/core-plugin";
import { ROLES, describeOptions } from "@tailfolio/core-plugin/engine";
import { type Examination, type Inspection, type PriceHistory, simulatedPrices } from "@tailfolio/data";
import {
  type Detail,
  type OptimizeOptions,
  type OptimizeResult,
  type PortfolioOptions,
  optimize,
  riskModel,
} from "@tailfolio/portfolio";
import { type PageParts, type Result, pageParts, reportFiles } from "@tailfolio/report";
import type { Given } from "../given.js";
import type { Work } from "../work.js";
import { type ImportedPositions, importPositions, readAccount } from "./account.js";
import { BUILT_IN } from "./built-in.js";
import { FieldError, type Outcome, type Suspects, attempt, suspectsAmong } from "./failure.js";
import { FORMS, type FormName } from "./forms.js";
import { type Market, examineMarket, marketKey, readMarket } from "./market.js";
import { type Settings, readChoice, readForm } from "./read-form.js";
import { type Reproduction, type Request, reproductionOf } from "./reproduce.js";

export interface Catalogue {
  readonly forms: Readonly<Record<FormName, readonly OptionDescription[]>>;
  /** By the label of their role, which is the type of a field that takes one. */
  readonly models: Readonly<Record<string, readonly DefinitionDescription[]>>;
}

export interface Answer {
  readonly page: PageParts;
  /** Without those about reading the data, which stand beside the data. */
  readonly notes: readonly string[];
  readonly dataNotes: readonly string[];
  readonly reproduction: Reproduction;
}

export interface ChoiceAnswer extends Answer {
  readonly result: Pick<OptimizeResult, "frontier" | "forecast" | "periodsPerYear" | "horizon">;
  readonly hasTrades: boolean;
}

const ACCOUNT_SIGNS: Suspects = [
  ["account.cash", /--cash\b/],
  ["account", /holdings|is held|weights are zero|--prices/],
];

/** Keeps the value for the latest key. */
function latest<Value>(): (key: string, make: () => Value) => Value {
  let kept: { key: string; value: Value } | undefined;
  return (key, make) => (kept = kept?.key === key ? kept : { key, value: make() }).value;
}

export class Engine {
  #registry = createRegistry(BUILT_IN);
  #plugins: readonly string[] = [];
  #result?: Result;
  readonly #markets = latest<Promise<Market>>();
  readonly #examinations = latest<Promise<Examination>>();
  readonly #riskModels = latest<ReturnType<typeof riskModel>>();

  start(given: Given["plugins"]): Promise<Outcome<Catalogue>> {
    return attempt(async () => {
      const modules = await Promise.all(
        given.map(({ url }) => import(/* @vite-ignore */ url) as Promise<{ default: Plugin | Plugin[] }>),
      );
      this.#registry = createRegistry([...BUILT_IN, ...modules.flatMap((module) => module.default)]);
      this.#plugins = given.map(({ name }) => name);
      const described = this.#registry.describe();
      const forms = Object.entries(FORMS).map(([name, schemas]) => [name, describeOptions(schemas)]);
      return {
        forms: Object.fromEntries(forms),
        models: Object.fromEntries(ROLES.map((role) => [ROLE_LABELS[role], described[role]])),
      };
    });
  }

  simulatedPrices(): string {
    return simulatedPrices();
  }

  read(work: Work): Promise<Outcome<Inspection>> {
    const suspects: Suspects = suspectsAmong("reading", Object.keys(FORMS.reading)).map(([field, { source }]) => [
      field,
      new RegExp(`--${source}`),
    ]);
    return attempt(async () => (await this.#examination(work)).inspection, [...suspects, ["files", /./]]);
  }

  history(work: Work, asset: string): Promise<Outcome<PriceHistory>> {
    return attempt(async () => (await this.#examination(work)).historyOf(asset));
  }

  importPositions(work: Work, name: string, content: Blob): Promise<Outcome<ImportedPositions>> {
    return attempt(async () => importPositions(name, content, (await this.#market(work)).table, this.#registry));
  }

  risk(work: Work, detail: readonly Detail[]): Promise<Outcome<Answer>> {
    return attempt(async () => {
      const market = await this.#market(work);
      const { stress, shock, ...model } = this.#form("risk", work);
      const account = readAccount(work.account, market.table.returns.assets);
      // Cash alone has no risk, so until there are positions it is the value of equal weights.
      const held = account.cash !== undefined && !account.holdings ? { value: account.cash } : account;
      const portfolio = { ...held, stress, shock };
      const riskOf = this.#riskModels(marketKey(work) + JSON.stringify(model), () =>
        riskModel(market.table, { ...model, plugins: this.#registry.plugins, history: market.whole }),
      );
      const result = await riskOf({ ...(portfolio as PortfolioOptions), detail });
      return this.#answer(result, { command: "risk", market, options: { ...model, ...portfolio, detail: true } });
    }, [
      ["risk.stress", /stress|no return from/],
      ["risk.shock", /shock|cannot move/],
      ...ACCOUNT_SIGNS,
      ...this.#suspects(work, "risk"),
    ]);
  }

  choose(work: Work): Promise<Outcome<ChoiceAnswer>> {
    return attempt(async () => {
      const market = await this.#market(work);
      const account = work.account.unit === "shares" ? readAccount(work.account, market.table.returns.assets) : {};
      const point = work.point === "" ? undefined : Number(work.point);
      const options = {
        ...this.#form("choice", work),
        limits: this.#form("limits", work),
        ...account,
        frontier: true,
        frontierPoint: point,
      };
      const result = await optimize(market.table, {
        ...(options as unknown as OptimizeOptions),
        plugins: this.#registry.plugins,
      });
      const { frontier, forecast, periodsPerYear, horizon, trades } = result;
      const answer = this.#answer(result, { command: "optimize", market, options });
      return { ...answer, result: { frontier, forecast, periodsPerYear, horizon }, hasTrades: trades !== undefined };
    }, [...this.#suspects(work, "limits"), ...ACCOUNT_SIGNS, ...this.#suspects(work, "choice")]);
  }

  study(work: Work, onProgress: (progress: Progress) => void): Promise<Outcome<Answer>> {
    return attempt(async () => {
      const market = await this.#market(work);
      const { returns, notes } = market.table;
      const [estimator, objective] = (["estimators", "objectives"] as const).map((role) =>
        work[role].map((choice, k) => readChoice(`${role}.${k}`, role, choice, this.#registry)),
      );
      const typed = this.#form("study", work);
      const strategies = estimator.flatMap((one) => objective.map((other) => ({ estimator: one, objective: other })));
      if (strategies.length === 0 && typed.weights === undefined)
        throw new FieldError(
          estimator.length === 0 ? "estimators" : "objectives",
          "Add an estimator and an objective, or give a fixed mix.",
        );
      const usual = Math.min(Math.max(Math.round(2 * returns.periodsPerYear), 60), returns.dates.length >> 1);
      const modelled = strategies.length > 0;
      const settings = modelled ? { window: usual, ...typed, limits: this.#form("limits", work) } : typed;
      const options = { ...settings, strategies: modelled ? strategies : undefined };
      const result = await backtest(returns, {
        ...(options as AnyStudy),
        notes,
        plugins: this.#registry.plugins,
        onProgress: (progress) => void onProgress(progress),
      });
      return this.#answer(result, {
        command: "backtest",
        market,
        options,
        flags: { ...(modelled && { estimator, objective }), ...settings },
      });
    }, [...this.#suspects(work, "limits"), ...this.#suspects(work, "study")]);
  }

  /** A file of the latest result's report, as `--out` writes it. */
  async file(name: string): Promise<string | undefined> {
    return this.#result && (await reportFiles(this.#result)).get(name);
  }

  #market(work: Work): Promise<Market> {
    return this.#markets(marketKey(work), () => readMarket(work, this.#registry));
  }

  #examination(work: Work): Promise<Examination> {
    return this.#examinations(marketKey(work), () => examineMarket(work, this.#registry));
  }

  #form(name: FormName, work: Work): Settings {
    return readForm(name, FORMS[name], work[name], this.#registry);
  }

  #suspects(work: Work, name: FormName): Suspects {
    return suspectsAmong(
      name,
      Object.keys(FORMS[name]).filter((key) => work[name][key]),
    );
  }

  #answer(result: Result, request: Omit<Request, "plugins">): Answer {
    this.#result = result;
    const dataNotes = request.market.table.notes;
    return {
      page: pageParts(result),
      notes: result.notes.filter((note) => !dataNotes.includes(note)),
      dataNotes,
      reproduction: reproductionOf({ ...request, plugins: this.#plugins }),
    };
  }
}
