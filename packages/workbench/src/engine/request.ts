// From the work to a request, and from that to what the library takes, by the command line's own steps.
import {
  type Finding,
  InputError,
  type OptionSchemas,
  type Registry,
  type Returns,
  findingOf,
  isTailfolioError,
  noteTo,
} from "@tailfolio/core-plugin";
import {
  type Field,
  type LoadedRequest,
  type Loader,
  QUESTIONS,
  type Table,
  gather,
  listed,
  loadRequest,
  metaOf,
  readText,
} from "@tailfolio/portfolio/request";
import { type DataFile, type Work, filesFor, isFilled } from "../work.js";
import { addAccount } from "./account.js";
import { Draft, type Use, listText } from "./draft.js";
import { filesOf } from "./dropped-files.js";
import { Refusal, failureAt } from "./failure.js";
import { ASKED, FIELDS, FILE_FIELDS, type Topic, fieldOf } from "./forms.js";
import { addLimits } from "./limit-rows.js";

export interface Request {
  readonly topic: Topic;
  readonly uses: readonly Use[];
  /** The same as plain JSON. */
  readonly settings: Table;
  readonly findings: readonly Finding[];
}

/** The data that a request will be about, which its forms are checked against. */
export interface Market {
  readonly returns: Returns;
  readonly period: string;
  /** The files of prices that can be read. */
  readonly prices: readonly DataFile[];
}

export function draftOf(
  topic: Topic,
  work: Work,
  prices: readonly DataFile[],
  registry: Registry,
  period = "period",
): Draft {
  const draft = new Draft(topic, { registry, period, isFile: filesOf(work.files).exists });
  if (prices.length === 0) throw new Refusal([failureAt("files", "Add a file of prices or returns.")]);
  for (const { name } of prices) draft.add("files", name);
  draft.form("reading", work.reading);
  const rates = filesFor(work, "exchange rates").map(({ name }) => name);
  if (rates.length > 0) draft.add("exchangeRates", listText(rates));
  return draft;
}

/** The corrections of the files that the request reads. */
function addCorrections(draft: Draft, { files }: Work): void {
  const isRead = ({ name, use }: DataFile): boolean =>
    use === "exchange rates" ||
    draft.uses.some(([, text]) => text === name || text.endsWith(`=${name}`) || text.endsWith(`:${name}`));
  const entries = files.flatMap((file, k) =>
    FILE_FIELDS.filter(({ key }) => isFilled(file.reading?.[key]) && isRead(file)).flatMap((field) => {
      const text = draft.at(`files.${k}.reading.${field.key}`, () =>
        draft.checked(field, String(file.reading?.[field.key]).trim()),
      );
      return text === undefined
        ? []
        : listed(readText(field, text)).map((item) => `${file.name}:${field.key}=${String(item)}`);
    }),
  );
  if (entries.length > 0) draft.add("fileOptions", listText(entries));
}

/** @throws Refusal with every mistake in the forms. */
export function requestOf(draft: Draft, work: Work): Request {
  addCorrections(draft, work);
  draft.finish();
  const { topic, uses, around } = draft;
  const findings: Finding[] = [];
  const gathering = { command: ASKED[topic], fields: FIELDS[topic], isFile: around.isFile, note: noteTo(findings) };
  return { topic, uses, findings, settings: gather([{ uses: uses.map(([{ key }, text]) => [key, text]) }], gathering) };
}

function addStudy(draft: Draft, work: Work, { returns }: Market): void {
  for (const key of ["estimator", "objective"] as const)
    work[`${key}s`].forEach((choice, k) => draft.model(`${key}s.${k}`, fieldOf("study", key) as Field, choice));
  const chooses = ["objective", "policy", "strategies"].some((key) => draft.has(key));
  const usual = Math.min(Math.max(Math.round(2 * returns.periodsPerYear), 60), returns.dates.length >> 1);
  if ((chooses || work.estimators.length > 0) && !isFilled(work.study.window)) draft.add("window", String(usual));
  if (chooses) addLimits(draft, work, returns.assets);
}

/** All that the work says to one of the three questions. */
export function questionOf(topic: Exclude<Topic, "reading">, work: Work, market: Market, registry: Registry): Request {
  const draft = draftOf(topic, work, market.prices, registry, market.period);
  const { assets } = market.returns;
  const factors = filesFor(work, "factors");
  if (factors.length > 1) draft.failures.push(failureAt("files", "Only one file can hold the factors."));
  for (const { name } of factors) draft.add("factors", name);
  draft.form(topic, work[topic]);
  if (topic === "study") addStudy(draft, work, market);
  else addAccount(draft, work, assets);
  if (topic === "choice" || (topic === "risk" && work.checksLimits && fieldOf(topic, "limits")))
    addLimits(draft, work, assets);
  if (topic === "risk") draft.add("detail", "true");
  if (topic === "choice" && !draft.has("frontier")) draft.add("frontier", "true");
  if (topic === "choice" && work.point !== "") draft.add("frontierPoint", work.point);
  return requestOf(draft, work);
}

/** A file that cannot be read is blamed on the option that names it, also where the loader puts off the reading. */
function blaming(load: Loader): Loader {
  return async (uses, loading, key) => {
    const blame = (error: unknown): never => {
      if (!isTailfolioError(error)) throw error;
      const about = findingOf(error);
      throw new InputError(about.message, { ...about, options: [key, ...(about.options ?? [])] });
    };
    const watched = (value: unknown): unknown =>
      typeof value === "function" ? (...given: unknown[]) => Promise.resolve(value(...given)).catch(blame) : value;
    const loaded = await load(uses, loading, key).catch(blame);
    return Object.fromEntries(Object.entries(loaded).map(([name, value]) => [name, watched(value)]));
  };
}

const SHAPES = Object.fromEntries(
  Object.entries(ASKED).map(([topic, question]) => {
    const options = Object.entries(QUESTIONS[question] as OptionSchemas).map(([key, schema]) => {
      const meta = metaOf(schema);
      return [key, meta.load ? schema.meta({ ...meta, load: blaming(meta.load) }) : schema];
    });
    return [topic, Object.fromEntries(options)];
  }),
) as Record<Topic, OptionSchemas>;

export function load({ topic, settings, findings }: Request, work: Work, registry: Registry): Promise<LoadedRequest> {
  return loadRequest(SHAPES[topic], settings, { files: filesOf(work.files), registry, findings });
}
