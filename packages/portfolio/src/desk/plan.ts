// What the daily routine needs before the fit: its checks, and the positions and factors that it will ask about.
import { type Finding, InputError, type Registry, noteTo } from "@tailfolio/core-plugin";
import { checkLimitTerms } from "@tailfolio/core-plugin/engine";
import { type LoadedReturns, symbolMatcher } from "@tailfolio/data";
import type { Holdings, Position, ValuedBook } from "../book/book.js";
import { respelt } from "../book/given-prices.js";
import { type BookRequest, valueBook } from "../book/value-book.js";
import { type ByAsset, type Stress, checkedByAsset } from "../options.js";
import { ROUTINE } from "../request/desk.js";
import { type Options, listed, pick } from "../request/option.js";
import type { Positions } from "../risk/positions.js";
import { partsBy } from "./breakdown.js";
import { type DatedValuer, type Earlier, earlierOfOthers, earlierOfSame, tableUntil } from "./change.js";
import { bookOfWeights, inCurrencies, partsOfTrade, positionFinder, widened } from "./considered.js";

export type RoutineOptions = Options<typeof ROUTINE>;

export interface Plan {
  readonly options: RoutineOptions;
  /** The same portfolio, on a table that has every factor that is asked about. */
  readonly positions: Positions & { readonly table: LoadedReturns };
  /** With exchange rates as the currencies' own moves. */
  readonly stresses: readonly Stress[];
  readonly trade: readonly Position[];
  /** One unit of each. */
  readonly hedges: readonly Position[];
  readonly target?: ReadonlyMap<string, number>;
  /** The factors of those. */
  readonly factors: readonly string[];
  readonly findings: readonly Finding[];
  /** @param book Today's, or what stands for its weights. */
  earlier?(book: ValuedBook): Earlier;
}

/** Each option, with the one that it has no effect without. */
const PREREQUISITES = {
  ...{ holdingsThen: "since", deposit: "target", buyOnly: "target", cost: "target", maxRelativeVar: "benchmark" },
  ...{ trade: "holdings", target: "holdings" },
} as const;

function refuseIdleOptions(request: RoutineOptions & BookRequest, { value }: Positions): void {
  const isGiven = (key: string): boolean => request[key as keyof typeof request] !== undefined;
  const idle = Object.entries(PREREQUISITES).find(([key, needed]) => isGiven(key) && !isGiven(needed));
  if (idle) throw new InputError("One option has no effect without another. Give both, or neither.", { options: idle });
  if (request.holdingsThen !== undefined && request.holdings === undefined)
    throw new InputError("Earlier holdings can only be compared with today's holdings.", { options: ["holdings"] });
  if (value === undefined && (request.maxVarMoney ?? request.maxVarBy) !== undefined)
    throw new InputError("A limit in money needs the portfolio's value.", { options: ["value", "holdings"] });
  const wrong = listed(request.confidence).find(
    (level) => !(level > 0.5 && level < 100) || level === 1 || (level > 1 && level <= 50),
  );
  if (wrong !== undefined)
    throw new InputError(`A confidence cannot be ${wrong}. Give 0.99, or 99, for a loss that is passed once in 100.`, {
      options: ["confidence"],
    });
}

/** @throws InputError, before any fit, for whatever the routine could not answer. */
export function planRoutine(
  request: RoutineOptions & BookRequest,
  given: Positions,
  asked: readonly Stress[],
  table: LoadedReturns,
  registry: Registry,
): Plan {
  refuseIdleOptions(request, given);
  const findings: Finding[] = [];
  const note = noteTo(findings);
  const { holdings, holdingsThen, since, limits, labels } = request;
  const value = (some: Holdings): ValuedBook => valueBook({ ...request, holdings: some }, table, registry);
  const shocks = asked.map((each) => (typeof each === "string" ? undefined : inCurrencies(each?.shock, table)));
  const codes = [...new Set(shocks.flatMap((each) => each?.currencies ?? []))];
  const cash = codes.map((code) => ({ name: code, type: "cash", currency: code, quantity: 1 }));
  const { rows, named } = partsOfTrade(request.trade);
  const wide = given.book && widened(given.book, holdings as Holdings, [...rows, ...cash], value);
  const own = wide?.book.table ?? (cash.length > 0 ? value({ positions: cash }).table : table);
  const book = wide?.book ?? bookOfWeights(given, own, table.returns.assets);
  const { assets } = table.returns;

  const quantities = named.flatMap((part) => Object.entries(part));
  const trade = [
    ...(wide?.added.slice(0, wide.added.length - cash.length) ?? []),
    ...quantities.map((each) => positionFinder(book, "trade")(...each)),
  ];
  const hedges = [...new Set(listed(request.hedge))].map((name) => positionFinder(book, "hedge")(name, 1));
  const target =
    request.target &&
    checkedByAsset("target weights", respelt(request.target as ByAsset, symbolMatcher(assets)), assets);
  if (limits)
    checkLimitTerms(limits, [...new Set([...own.returns.assets, ...book.positions.map(({ name }) => name)])], registry);
  for (const label of listed(request.by)) partsBy(label, book.positions, labels, () => undefined);
  if (since !== undefined) tableUntil(since, table);
  const valueOn: DatedValuer = (some, data, then, skip = []) => {
    // The cash that was given apart, and the prices, are today's.
    const todays = holdingsThen === undefined ? {} : { cash: undefined, prices: undefined };
    return valueBook(
      { ...request, ...todays, holdings: some, then, skip: [...listed(request.skip), ...skip] },
      data,
      registry,
    );
  };
  return {
    options: pick(ROUTINE, request),
    // A column for a currency must not become one of the equal weights.
    positions: {
      ...given,
      table: own,
      book: wide?.book,
      ...(!given.weights && own !== table && { weights: new Map(assets.map((asset) => [asset, 1 / assets.length])) }),
    },
    stresses: asked.map((each, k) => (shocks[k] ? { shock: shocks[k].shock } : each)),
    ...{ trade, hedges, target, findings },
    factors: [
      ...new Set([
        ...[...trade, ...hedges].flatMap(({ instrument }) => instrument.factors),
        ...(target?.keys() ?? []),
        ...codes,
      ]),
    ],
    earlier:
      since === undefined
        ? undefined
        : (today) =>
            holdingsThen === undefined
              ? earlierOfSame(today, holdings, since, holdings === undefined ? own : table, valueOn)
              : earlierOfOthers(today, holdingsThen, since, table, valueOn, note),
  };
}
