// What the page can ask of a worker. Each job is one call of the library, the same that the command line makes.
import {
  type DefinitionDescription,
  type Plugin,
  ROLE_LABELS,
  createRegistry,
  findingOf,
  findingsIn,
} from "@tailfolio/core-plugin";
import { ROLES } from "@tailfolio/core-plugin/engine";
import {
  type Book,
  type Examination,
  type Inspection,
  type PriceHistory,
  type ReadOptions,
  asBook,
  examineSources,
  simulatedPrices,
} from "@tailfolio/data";
import {
  type Detail,
  type OptimizeOptions,
  type OptimizeResult,
  type Progress,
  backtest,
  optimize,
  riskModel,
} from "@tailfolio/portfolio";
import { QUESTIONS, RISK_PORTFOLIO, type Table, listed, metaOf, pick } from "@tailfolio/portfolio/request";
import { type Result, parseResult, workbookOf } from "@tailfolio/report";
import type { Given } from "../given.js";
import { type DataFile, type Work, filesFor } from "../work.js";
import { type TypedAccount, rowsOf, weightsIn } from "./account.js";
import { type Answer, answerOf } from "./answer.js";
import { BUILT_IN } from "./built-in.js";
import { filesOf, recent } from "./dropped-files.js";
import { type Outcome, Refusal, type Remark, attempt, attemptOn, failureAt, placed } from "./failure.js";
import { type FormField, type FormName, describeForms } from "./forms.js";
import { type OpenMarket, marketKey, openMarket, readingOf } from "./market.js";
import { type Request, draftOf, load, questionOf, requestOf } from "./request.js";

export interface Catalogue {
  readonly forms: Readonly<Record<FormName, readonly FormField[]>>;
  /** By the label of their role, which is the type of a field that takes one. */
  readonly models: Readonly<Record<string, readonly DefinitionDescription[]>>;
  /** Whether holdings can be checked against limits. */
  readonly checksLimits: boolean;
}

export interface Reading extends Pick<Inspection, "series" | "periods" | "input">, Pick<Examination, "assetsByFile"> {
  /** Whether the other tabs can use the data. `refused` says why not, or else which files are left out. */
  readonly isUsable: boolean;
  readonly refused: readonly Remark[];
  readonly remarks: readonly Remark[];
}

export interface RiskAnswer extends Answer {
  /** How many assets have a weight. */
  readonly held: number;
}

export interface ChoiceAnswer extends Answer {
  readonly result: Pick<OptimizeResult, "frontier" | "frontierPoint" | "forecast" | "periodsPerYear" | "horizon">;
}

const without = (table: Table, isLeft: (key: string) => boolean): Table =>
  Object.fromEntries(Object.entries(table).filter(([key]) => !isLeft(key)));

const isOfPortfolio = (key: string): boolean => Object.hasOwn(RISK_PORTFOLIO, key);

/** Any other option that reads a file may add to the data, and so needs a new fit. */
const keepsTheFit = (key: string): boolean =>
  isOfPortfolio(key) && (key === "holdings" || key === "weights" || !metaOf(RISK_PORTFOLIO[key as "weights"]).load);

export class Engine {
  #registry = createRegistry(BUILT_IN);
  #plugins: readonly string[] = [];
  readonly #markets = recent<Promise<OpenMarket>>();
  readonly #examinations = recent<Promise<Examination>>();
  readonly #riskModels = recent<ReturnType<typeof riskModel>>();

  start(given: Given["plugins"]): Promise<Outcome<Catalogue>> {
    return attempt(async () => {
      const modules = await Promise.all(
        given.map(({ url }) => import(/* @vite-ignore */ url) as Promise<{ default: Plugin | Plugin[] }>),
      );
      this.#registry = createRegistry([...BUILT_IN, ...modules.flatMap((module) => module.default)]);
      this.#plugins = given.map(({ name }) => name);
      const described = this.#registry.describe();
      return {
        forms: describeForms(),
        models: Object.fromEntries(ROLES.map((role) => [ROLE_LABELS[role], described[role]])),
        checksLimits: "limits" in QUESTIONS.risk,
      };
    });
  }

  simulatedPrices(): Outcome<string> {
    return { value: simulatedPrices() };
  }

  read(work: Work): Promise<Outcome<Reading>> {
    return attemptOn("reading", work, async () => {
      const { value: market, failures = [] } = await attemptOn("reading", work, () => this.#market(work));
      // Data that is refused for a value, such as a price below zero, is plotted all the same, to show where.
      const { inspection, assetsByFile } = await this.#examination(work).catch((error: unknown) =>
        Promise.reject(market ? error : new Refusal(failures)),
      );
      const refused = market?.refused ?? failures;
      const { series, periods, input } = inspection;
      const findings = findingsIn(inspection).filter(({ level }) => market ?? level === "info");
      const remarks = [...(market ? refused : []), ...findings.map((finding) => placed(finding, "reading", work))];
      return { series, periods, input, refused, isUsable: market !== undefined, remarks, assetsByFile };
    });
  }

  history(work: Work, asset: string): Promise<Outcome<PriceHistory>> {
    return attempt(async () => (await this.#examination(work)).historyOf(asset));
  }

  /** The rows of each statement, by the id of its file. */
  statements(work: Work): Promise<Outcome<Map<string, Book["positions"]>>> {
    return attemptOn("risk", work, async () => {
      const books = filesFor(work, "holdings").map(
        async (file) => [file.id, (await this.#book(work, file)).positions] as const,
      );
      return new Map(await Promise.all(books));
    });
  }

  /** What was pasted or dropped, as rows to edit; or null for a statement, which says more than rows can. */
  readAccount(work: Work, file: DataFile): Promise<Outcome<TypedAccount | null>> {
    return attemptOn("risk", work, async () => {
      const weights = work.account.unit === "weights" ? weightsIn(await file.content.text()) : undefined;
      const { isInDollars } = await this.#market(work);
      return weights ?? rowsOf(await this.#book({ ...work, files: [...work.files, file] }, file), isInDollars) ?? null;
    });
  }

  risk(work: Work, detail: readonly Detail[]): Promise<Outcome<RiskAnswer>> {
    return attemptOn("risk", work, async () => {
      const request = await this.#request("risk", work);
      const { data, options, history } = await load(request, work, this.#registry);
      const model = without(options, isOfPortfolio);
      const ids = work.files.filter(({ use }) => use !== "holdings").map(({ id }) => id);
      const key = JSON.stringify([ids, without(request.settings, keepsTheFit), data.findings]);
      const riskOf = this.#riskModels(key, () =>
        riskModel(data, { ...model, plugins: this.#registry.plugins, history }),
      );
      const result = await riskOf({ ...pick(RISK_PORTFOLIO, options), detail });
      return {
        ...(await this.#answer(result, request, work)),
        held: Object.values(result.weights).filter(Boolean).length,
      };
    });
  }

  choose(work: Work): Promise<Outcome<ChoiceAnswer>> {
    const chooseAt = async (point: string, ...warnings: Remark[]): Promise<ChoiceAnswer> => {
      const request = await this.#request("choice", { ...work, point });
      const { data, options } = await load(request, work, this.#registry);
      const result = await optimize(data, {
        ...(options as unknown as OptimizeOptions),
        plugins: this.#registry.plugins,
      });
      const { frontier, frontierPoint, forecast, periodsPerYear, horizon } = result;
      const answer = await this.#answer(result, request, work, warnings);
      return { ...answer, result: { frontier, frontierPoint, forecast, periodsPerYear, horizon } };
    };
    const gone = `The frontier no longer has the point ${work.point} that you picked, so this is the objective's own choice.`;
    const orItsOwn = (error: unknown): Promise<ChoiceAnswer> =>
      findingOf(error).options?.includes("frontierPoint")
        ? chooseAt("", failureAt("point", gone))
        : Promise.reject(error);
    return attemptOn("choice", work, () => chooseAt(work.point).catch(orItsOwn));
  }

  /** The mistakes in a study's forms, without running it. */
  checkStudy(work: Work): Promise<Outcome<true>> {
    return attemptOn("study", work, () => this.#request("study", work).then(() => true as const));
  }

  study(work: Work, onProgress: (progress: Progress) => void): Promise<Outcome<Answer>> {
    return attemptOn("study", work, async () => {
      const request = await this.#request("study", work);
      const { data, options } = await load(request, work, this.#registry);
      const beside = {
        plugins: this.#registry.plugins,
        onProgress: (progress: Progress): void => void onProgress(progress),
      };
      return this.#answer(await backtest(data, { ...options, ...beside }), request, work);
    });
  }

  /** Of the result whose JSON this is, and not of whichever came last. */
  workbook(json: Blob): Promise<Outcome<Blob>> {
    return attempt(
      async () => new Blob([(await workbookOf(parseResult(await json.text()))) as Uint8Array<ArrayBuffer>]),
    );
  }

  #market(work: Work): Promise<OpenMarket> {
    return this.#markets(marketKey(work), () => openMarket(work, this.#registry));
  }

  #examination(work: Work): Promise<Examination> {
    return this.#examinations(marketKey(work), async () => {
      const { prices } = await this.#market(work).catch(() => ({ prices: filesFor(work, "prices or returns") }));
      const request = readingOf(work, prices, this.#registry);
      const names = [...prices, ...filesFor(work, "exchange rates")].map(({ name }) => name);
      const sources = await Promise.all(names.map(filesOf(work.files).source));
      const options = pick(QUESTIONS.inspect, request.settings) as ReadOptions;
      return examineSources(sources, options, { readers: this.#registry.definitions("readers") });
    });
  }

  async #request(topic: "risk" | "choice" | "study", work: Work): Promise<Request> {
    return questionOf(topic, work, await this.#market(work), this.#registry);
  }

  async #book(work: Work, { name }: DataFile): Promise<Book> {
    const draft = draftOf("risk", work, (await this.#market(work)).prices, this.#registry);
    draft.add("holdings", name);
    draft.form("account.options", { holdingsColumns: work.account.options?.holdingsColumns });
    const { options } = await load(requestOf(draft, work), work, this.#registry);
    return asBook(listed(options.holdings)[0]);
  }

  async #answer(result: Result, request: Request, work: Work, warnings: readonly Remark[] = []): Promise<Answer> {
    const { refused } = await this.#market(work);
    return answerOf(result, request, work, { plugins: this.#plugins, warnings: [...refused, ...warnings] });
  }
}
