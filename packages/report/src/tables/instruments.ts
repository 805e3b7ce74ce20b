// The tables of a book that has more than shares.
import type { RiskResult } from "../results.js";
import { fixed, percent, significant } from "./figures.js";
import { money } from "./money.js";
import type { Table } from "./table.js";

type Position = NonNullable<RiskResult["positions"]>[number];

/** The rows of each name as one, with their quantities, values and exposures added up. */
export function positionsByName({ positions = [] }: RiskResult): Map<string, Position> {
  const sums = new Map<string, Position>();
  for (const own of positions) {
    const { quantity = 0, value = 0, exposure = 0 } = sums.get(own.name) ?? {};
    sums.set(own.name, {
      ...own,
      quantity: quantity + own.quantity,
      value: value + own.value,
      exposure: exposure + own.exposure,
    });
  }
  return sums;
}

const FIGURES: readonly (readonly [key: string, heading: string, show: (figure: number) => string])[] = [
  ["delta", "delta", (figure) => fixed(figure, 3)],
  ["gamma", "gamma", (figure) => significant(figure, 3)],
  ["vega", "vega", (figure) => fixed(figure)],
  ["impliedVolatility", "implied volatility", (figure) => percent(figure, 1)],
  ["yield", "yield", (figure) => percent(figure)],
  ["duration", "duration", (figure) => fixed(figure)],
];

export function instrumentsTable(result: RiskResult, most = Infinity): Table {
  const held = [...positionsByName(result).values()].filter(({ type }) => type !== "share" && type !== "cash");
  const largest =
    held.length > most ? held.toSorted((a, b) => Math.abs(b.exposure) - Math.abs(a.exposure)).slice(0, most) : held;
  const shown = FIGURES.filter(([key]) => largest.some((position) => key in position));
  return {
    header: ["instrument", "type", "exposure", ...shown.map(([, heading]) => heading)],
    rows: largest.map((position) => [
      position.name,
      position.type,
      money(result, position.exposure),
      ...shown.map(([key, , show]) => (typeof position[key] === "number" ? show(position[key]) : "")),
    ]),
    footer: held.length > most ? `${held.length - most} more instruments are in the JSON and the report.` : undefined,
  };
}

export function sensitivitiesTable(result: RiskResult): Table {
  const { delta = 0, gamma = 0, vega = 0, basisPoint = {} } = result.sensitivities ?? {};
  // A basis point is worth little, so its cents show. What interpolation leaks to far tenors does not.
  const points = Object.entries(basisPoint);
  const total = points.reduce((sum, [, gain]) => sum + gain, 0);
  const largest = Math.max(...points.map(([, gain]) => Math.abs(gain)));
  const rows = [
    ["delta: the exposure to prices", delta],
    ["gamma: more delta if prices rise 1%", gamma],
    ["vega: the gain if implied volatilities rise a point", vega],
  ] as const;
  const rates = [
    ["the gain if all yields rise a basis point", total] as const,
    ...points
      .filter(([, gain]) => Math.abs(gain) > 0.002 * largest)
      .map(([tenor, gain]) => [`of which at ${tenor}`, gain] as const),
  ];
  return {
    header: ["the book's sensitivity", "money"],
    rows: [
      ...rows.filter(([, amount]) => amount !== 0).map(([name, amount]) => [name, money(result, amount)]),
      ...(largest > 0 ? rates.map(([name, amount]) => [name, money({}, amount)]) : []),
    ],
  };
}

/** Stands beside the figure of risk, which is only as good as these allow. */
export function describeUnmodelled({ findings = [] }: Pick<RiskResult, "findings">): string | undefined {
  const messages = findings.filter(({ code }) => code === "not-modelled").map(({ message }) => message);
  return messages.length > 0 ? `What this leaves out: ${messages.join(" ")}` : undefined;
}
