// One strategy or asset over time: its weights, or its returns beside their forecast risk.
import * as Plot from "@observablehq/plot";
import { percent } from "../tables/figures.js";
import {
  type Draw,
  FAINT,
  INK,
  MUTED,
  PALETTE,
  clockOf,
  isNarrow,
  legend,
  percentTick,
  plot,
  thinned,
  tooltip,
} from "./drawing.js";
import { type BandsSpec, RETURN_UNIT, type Values, type WeightsSpec } from "./specs.js";

const ROLE_COLOURS = { others: FAINT, cash: MUTED };

export function weightsChart({ time, layers }: WeightsSpec): Draw {
  const clock = clockOf(time);
  const colours = layers.map(({ role }, k) => (role ? ROLE_COLOURS[role] : PALETTE[k % PALETTE.length]));
  const rebalances = clock.at.slice(1).map((_, t) => t);
  const weight = (k: number, t: number): number => (layers[k].values[t] ?? 0) / 1000;
  // Long positions stack upward and short ones downward.
  const [above, below] = [1, -1].map(() => rebalances.map(() => 0));
  const blocks = layers.flatMap((_, k) =>
    rebalances.flatMap((t) => {
      const stack = weight(k, t) > 0 ? above : below;
      return weight(k, t) === 0 ? [] : [{ k, t, from: stack[t], to: (stack[t] += weight(k, t)) }];
    }),
  );
  const describe = (t: number): string =>
    [
      clock.label(t),
      ...layers
        .flatMap((_, k) => (weight(k, t) === 0 ? [] : [k]))
        .sort((a, b) => weight(b, t) - weight(a, t))
        .map((k) => `${layers[k].name}: ${percent(weight(k, t), 1)}`),
    ].join("\n");
  const keys = legend(layers.map(({ name }, k) => [name, colours[k]]));
  return (width) => [
    keys,
    plot(width, {
      x: clock.scale,
      y: { label: "Weight after each rebalance", labelArrow: false, tickFormat: percentTick },
      color: { type: "identity" },
      marks: [
        Plot.rect(blocks, {
          x1: ({ t }) => clock.at[t],
          x2: ({ t }) => clock.at[t + 1],
          y1: "from",
          y2: "to",
          fill: ({ k }) => colours[k],
          shapeRendering: "crispEdges",
        }),
        Plot.ruleY([0]),
        tooltip(
          rebalances,
          { x: (t) => (clock.at[t] + clock.at[t + 1]) / 2, y: () => 0.5, title: describe },
          Plot.pointerX,
        ),
      ],
    }),
  ];
}

export function bandsChart({ time, returns, lines, failures, scale }: BandsSpec): Draw {
  const amount = (value: number): string =>
    value.toLocaleString("en", { maximumSignificantDigits: 4 }).replace("-", "−");
  const [what, write] = scale === undefined ? ["return", percent] : ["gain", amount];
  const clock = clockOf(time);
  const x = (t: number): number => clock.at[t];
  const height =
    (values: Values, sign = 1) =>
    (t: number): number =>
      sign * RETURN_UNIT * (scale ?? 1) * (values[t] ?? NaN);
  const y = height(returns);
  const failed = new Set(failures);
  const describe = (t: number): string =>
    [
      `${clock.label(t)}${failed.has(t) ? ": VaR failed" : ""}`,
      `${what}: ${write(y(t))}`,
      ...lines.map(({ name, values }) => `${name}: ${write(height(values)(t))}`),
    ].join("\n");
  const keys = legend([
    [what, FAINT],
    ...lines.map(({ name }, k) => [name, PALETTE[k]] as const),
    ...(failures ? [["failure", PALETTE[3]] as const] : []),
  ]);
  return (width) => {
    const shown = thinned(returns, 2 * width);
    return [
      keys,
      plot(width, {
        x: clock.scale,
        y: {
          label: scale === undefined ? "Return" : "Gain",
          labelArrow: false,
          grid: true,
          tickFormat: scale === undefined ? percentTick : scale < 1000 ? amount : "~s",
        },
        marks: [
          Plot.ruleX(shown, { x, y, stroke: FAINT, strokeWidth: Math.min(4, Math.max(1, width / shown.length / 2)) }),
          ...lines.flatMap(({ values, mirrored }, k) =>
            (mirrored ? [1, -1] : [-1]).map((sign) =>
              Plot.line(thinned(values, 2 * width), {
                x,
                y: height(values, sign),
                stroke: PALETTE[k],
                strokeWidth: 1.1,
              }),
            ),
          ),
          Plot.dot(failures ?? [], { x, y, r: isNarrow(width) ? 1.5 : 2.3, fill: PALETTE[3] }),
          Plot.ruleY([0], { stroke: INK, strokeOpacity: 0.3 }),
          tooltip([...new Set([...shown, ...failed])], { x, y, title: describe }),
        ],
      }),
    ];
  };
}
