import type { VNode } from "preact";
import type { ChoiceAnswer } from "../engine/engine.js";
import { change, work } from "./state.js";

const [WIDTH, HEIGHT, LEFT, BOTTOM, EDGE] = [640, 220, 64, 40, 16];

const percent = (value: number): string => `${(100 * value).toFixed(3)}%`;

/** Maps the range of some values onto pixels. */
function scaleOf(values: readonly number[], from: number, to: number): { at(value: number): number; ends: number[] } {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return { at: (value) => from + ((to - from) * (value - low)) / (high - low || 1), ends: [low, high] };
}

/** The points can be clicked, and the slider does the same from the keyboard. */
export function FrontierPicker({ result: { frontier = [], forecast } }: Pick<ChoiceAnswer, "result">): VNode | null {
  if (frontier.length < 2) return null;
  const picked = Number(work.value.point);
  const points = frontier.map((point) => point.forecast);
  const x = scaleOf(
    [...points, forecast].map(({ volatility }) => volatility ?? 0),
    LEFT + EDGE,
    WIDTH - 2 * EDGE,
  );
  const y = scaleOf(
    [...points, forecast].map(({ mean }) => mean),
    HEIGHT - BOTTOM - EDGE,
    EDGE,
  );
  const place = ({ volatility, mean }: typeof forecast): { cx: number; cy: number } => ({
    cx: x.at(volatility ?? 0),
    cy: y.at(mean),
  });
  const pick = (point: number): void => change({ point: point === 0 ? "" : String(point) });
  const chosen = points[picked - 1] ?? forecast;
  const described = `${picked === 0 ? "The objective's own choice" : `Point ${picked} of ${points.length}`}: mean ${percent(chosen.mean)} and volatility ${percent(chosen.volatility ?? NaN)} a period`;
  return (
    <section class="picker-panel">
      <h2>Pick a point on the frontier</h2>
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="The frontier: mean against volatility">
        <path class="axis" d={`M${LEFT} 0V${HEIGHT - BOTTOM}H${WIDTH}`} />
        {y.ends.map((value) => (
          <text key={value} x={LEFT - 6} y={y.at(value) + 4} text-anchor="end">
            {percent(value)}
          </text>
        ))}
        {x.ends.map((value) => (
          <text key={value} x={x.at(value)} y={HEIGHT - BOTTOM + 16} text-anchor="middle">
            {percent(value)}
          </text>
        ))}
        <text x={(LEFT + WIDTH) / 2} y={HEIGHT - 10} text-anchor="middle">
          volatility
        </text>
        <text x={LEFT - 6} y={(HEIGHT - BOTTOM) / 2} text-anchor="end">
          mean
        </text>
        <polyline class="curve" points={points.map((point) => Object.values(place(point)).join()).join(" ")} />
        {points.map((point, k) => (
          <circle key={k} class="point" r={5} {...place(point)} onClick={() => pick(k + 1)} />
        ))}
        <circle class="chosen" r={8} {...place(chosen)} />
      </svg>
      <label for="point">{described}</label>
      <input
        id="point"
        type="range"
        min={0}
        max={points.length}
        value={picked}
        aria-valuetext={described}
        onInput={(event) => pick(event.currentTarget.valueAsNumber)}
      />
    </section>
  );
}
