// Which of the user's files make the market. One that cannot be read is left out, with a warning, and stops no other.
import { type Registry, findingOf, isTailfolioError } from "@tailfolio/core-plugin";
import { periodName } from "@tailfolio/report";
import { type DataFile, type Work, filesFor, isFilled } from "../work.js";
import { Refusal, type Remark, placed } from "./failure.js";
import { FILE_FIELDS } from "./forms.js";
import { type Market, type Request, draftOf, load, requestOf } from "./request.js";

export interface OpenMarket extends Market {
  readonly request: Request;
  /** Whether no price is known to be in another currency. */
  readonly isInDollars: boolean;
  /** A warning for each file that is left out. */
  readonly refused: readonly Remark[];
}

/** Shared options that decide whether one file can be read at all. */
const OF_A_FILE = [...FILE_FIELDS.map(({ key }) => key), "zeroPrice"];
const CHOOSING = ["assets", "from", "to"];

export const marketKey = ({ files, reading }: Work): string => JSON.stringify([files, reading]);

export const readingOf = (work: Work, prices: readonly DataFile[], registry: Registry): Request =>
  requestOf(draftOf("reading", work, prices, registry), work);

/** A file is at fault if it cannot be read alone, neither whole nor over the dates and assets that were chosen. */
async function faultOf(file: DataFile, work: Work, registry: Registry): Promise<Remark | undefined> {
  const errorUnder = async (keys: readonly string[]): Promise<unknown> => {
    const reading = Object.fromEntries(Object.entries(work.reading).filter(([key]) => keys.includes(key)));
    const alone = { ...work, files: [file], reading };
    return load(readingOf(alone, [file], registry), alone, registry).then(
      () => undefined,
      (error: unknown) => error,
    );
  };
  const error = await errorUnder(OF_A_FILE);
  const isChosen = CHOOSING.some((key) => isFilled(work.reading[key]));
  if (!isTailfolioError(error) || (isChosen && !(await errorUnder([...OF_A_FILE, ...CHOOSING])))) return undefined;
  const index = work.files.indexOf(file);
  const remark = placed(findingOf(error), "reading", work, index);
  return { ...remark, fields: [`files.${index}`, ...remark.fields] };
}

export async function openMarket(work: Work, registry: Registry): Promise<OpenMarket> {
  const open = async (prices: readonly DataFile[], refused: readonly Remark[]): Promise<OpenMarket> => {
    const request = readingOf(work, prices, registry);
    const { returns, currency, quotedIn = {} } = (await load(request, work, registry)).data;
    const period = periodName({ periodsPerYear: returns.periodsPerYear, asOf: returns.dates.at(-1) ?? "" });
    const isInDollars = !currency && Object.values(quotedIn).every((code) => code === "USD");
    return { returns, isInDollars, period, prices, request, refused };
  };
  const all = filesFor(work, "prices or returns");
  try {
    return await open(all, []);
  } catch (error) {
    if (!isTailfolioError(error)) throw error;
    const faults: (Remark | undefined)[] = [];
    for (const file of all) faults.push(await faultOf(file, work, registry));
    const [readable, refused] = [all.filter((_, k) => !faults[k]), faults.filter((fault) => fault !== undefined)];
    if (refused.length === 0) throw error;
    if (readable.length === 0) throw new Refusal(refused);
    return open(
      readable,
      refused.map((fault) => ({ ...fault, message: `A file is left out. ${fault.message}` })),
    );
  }
}
