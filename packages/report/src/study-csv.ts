// A backtest's tables. Their rows are made as they are written, since together they may not fit in memory.
import type { Performance, StudyResult } from "@tailfolio/backtest";
import { isIndex } from "./tables/study.js";

type Row = readonly (string | number | null | undefined)[];

const FORECASTS = ["valueAtRisk", "expectedShortfall", "volatility", "realised"] as const;

/** `names` holds all the text in the table that came from the user. */
export interface LongTable {
  readonly names: readonly string[];
  rows(): Iterable<Row>;
}

function attributionRows({ name, attribution }: Performance): Row[] {
  if (!attribution) return [];
  const { assets, cash, costs, labels = [], factors, specific } = attribution;
  const rowsOf = (by: string, gains: object): Row[] =>
    Object.entries(gains).map(([part, gain]) => [name, by, part, gain, null, null]);
  return [
    ...rowsOf("asset", assets),
    ...rowsOf("account", { cash, costs }),
    ...labels.flatMap(({ label, groups }) =>
      groups.map((group) => [name, label, group.name, group.gain, group.allocation, group.selection]),
    ),
    ...(factors ? [...rowsOf("factor", factors), ...rowsOf("factor", { "(specific)": specific })] : []),
  ];
}

export function studyTables(result: StudyResult): Record<string, LongTable | undefined> {
  const { strategies, benchmark, assets, riskFree, crossValidation } = result;
  const all = [...strategies, benchmark];
  const names = all.map(({ name }) => name);
  const metrics = Object.keys(benchmark.metrics);
  return {
    metrics: {
      names,
      rows: () => [
        ["strategy", ...metrics],
        ...all.map((each) => [each.name, ...metrics.map((key) => each.metrics[key])]),
      ],
    },
    returns: {
      names,
      *rows() {
        yield ["date", ...names, "RF"];
        for (const [t, date] of benchmark.dates.entries())
          yield [date, ...all.map(({ returns }) => returns[t]), riskFree[t]];
      },
    },
    weights: {
      names: [...names, ...assets],
      *rows() {
        yield ["strategy", "date", "status", "turnover", "cash", ...assets];
        for (const { name, rebalances } of isIndex(result) ? strategies : all) {
          for (const { date, status, turnover, cash, weights } of rebalances)
            yield [name, date, status, turnover, cash, ...assets.map((asset) => weights[asset])];
        }
      },
    },
    forecasts: strategies.some(({ risk }) => risk)
      ? {
          names,
          *rows() {
            yield ["strategy", "date", ...FORECASTS];
            for (const { name, dates, risk } of strategies)
              if (risk)
                for (const [t, date] of dates.entries()) yield [name, date, ...FORECASTS.map((key) => risk[key][t])];
          },
        }
      : undefined,
    attribution: strategies.some(({ attribution }) => attribution)
      ? {
          names: [
            ...names,
            ...assets,
            ...all
              .slice(0, 1)
              .flatMap(attributionRows)
              .flatMap(([, by, name]) => [String(by), String(name)]),
          ],
          *rows() {
            yield ["strategy", "by", "name", "gain", "allocation", "selection"];
            for (const each of all) yield* attributionRows(each);
          },
        }
      : undefined,
    signal: result.signal && {
      names: [],
      rows: () => [
        ["periodsAhead", "informationCoefficient"],
        [0, result.signal?.sameDate],
        ...(result.signal?.decay ?? []).map(({ periods, informationCoefficient }) => [periods, informationCoefficient]),
      ],
    },
    paths: crossValidation && {
      names,
      *rows() {
        yield ["strategy", "path", ...metrics];
        for (const { name, paths } of crossValidation.strategies)
          for (const [k, path] of paths.entries()) yield [name, k + 1, ...metrics.map((key) => path[key])];
      },
    },
  };
}
