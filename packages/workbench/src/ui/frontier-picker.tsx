import type { VNode } from "preact";
import type { ChoiceAnswer } from "../engine/engine.js";
import { choice } from "./jobs.js";
import { change, work } from "./state.js";

const [WIDTH, HEIGHT, LEFT, BOTTOM, EDGE] = [640, 220, 92, 40, 16];
/** How far from a point a click may land. */
const REACH = 24;

const percent = (value: number): string => `${(100 * value).toFixed(2)}%`;

/** Maps the range of some values onto pixels. */
function scaleOf(values: readonly number[], from: number, to: number): { at(value: number): number; ends: number[] } {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return { at: (value) => from + ((to - from) * (value - low)) / (high - low || 1), ends: [low, high] };
}

/** A click takes the nearest point, and the slider does the same from the keyboard. The units are the report's. */
export function FrontierPicker({ result }: Pick<ChoiceAnswer, "result">): VNode | null {
  const { frontier = [], frontierPoint = 0, periodsPerYear, horizon } = result;
  const pick = (point: number): void => change({ point: point === 0 ? "" : String(point) });
  const asked = Number(work.value.point);
  const back = asked > 0 && (
    <button type="button" id={frontier.length < 2 ? "point" : undefined} class="link" onClick={() => pick(0)}>
      Take the objective's own choice
    </button>
  );
  if (frontier.length < 2) return back || null;
  const picked = choice.isCurrent || asked > frontier.length ? frontierPoint : asked;
  const perYear = periodsPerYear / horizon;
  const yearly = ({ mean, volatility }: typeof result.forecast): { mean: number; volatility: number } => ({
    mean: mean * perYear,
    volatility: (volatility ?? NaN) * Math.sqrt(perYear),
  });
  const [points, forecast] = [frontier.map((point) => yearly(point.forecast)), yearly(result.forecast)];
  const x = scaleOf(
    [...points, forecast].map(({ volatility }) => volatility || 0),
    LEFT + EDGE,
    WIDTH - 2 * EDGE,
  );
  const y = scaleOf(
    [...points, forecast].map(({ mean }) => mean),
    HEIGHT - BOTTOM - EDGE,
    EDGE,
  );
  const place = ({ volatility, mean }: typeof forecast): { cx: number; cy: number } => ({
    cx: x.at(volatility || 0),
    cy: y.at(mean),
  });
  const pickNearest = ({ clientX, clientY, currentTarget }: MouseEvent): void => {
    const at = new DOMPoint(clientX, clientY).matrixTransform(
      (currentTarget as SVGSVGElement).getScreenCTM()?.inverse(),
    );
    const distances = points.map(place).map(({ cx, cy }) => Math.hypot(cx - at.x, cy - at.y));
    const least = Math.min(...distances);
    if (least <= REACH) pick(distances.indexOf(least) + 1);
  };
  const chosen = picked === frontierPoint ? forecast : points[picked - 1];
  const figures = chosen ? `: mean ${percent(chosen.mean)} and volatility ${percent(chosen.volatility)} a year` : "";
  const described = `${picked === 0 ? "The objective's own choice" : `Point ${picked} of ${points.length}`}${figures}`;
  return (
    <section class="picker-panel">
      <h2>Pick a point on the frontier</h2>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label="The frontier: mean against volatility"
        onClick={pickNearest}
      >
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
          volatility, a year
        </text>
        <text x={LEFT - 6} y={(HEIGHT - BOTTOM) / 2} text-anchor="end">
          mean, a year
        </text>
        <polyline class="curve" points={points.map((point) => Object.values(place(point)).join()).join(" ")} />
        {points.map((point, k) => (
          <circle key={k} class="point" r={5} {...place(point)} />
        ))}
        {chosen && <circle class="chosen" r={8} {...place(chosen)} />}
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
      {back}
    </section>
  );
}
