// Line charts as SVG files, with no dependency: the report's charts need a browser.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export interface Line {
  readonly name: string;
  readonly values: ArrayLike<number>;
}

export interface Panel {
  readonly title: string;
  /** Numbers, or ISO dates. */
  readonly x: ArrayLike<number> | readonly string[];
  /** Lines with one name share a colour. */
  readonly lines: readonly Line[];
  readonly dots?: boolean;
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [960, 300, 60, 270, 34, 28];
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#7f7f7f", "#8c510a"];

const escaped = (text: string): string => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const asYear = (date: string): number => 1970 + Date.parse(date) / (365.2425 * 864e5);

/** Maps the values' range onto pixels, and lists round numbers within it. */
function axis(values: readonly number[], from: number, to: number): { at(value: number): string; ticks: number[] } {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), Infinity);
  const span = finite.reduce((a, b) => Math.max(a, b), -Infinity) - low || 1;
  const unit = 10 ** Math.floor(Math.log10(span / 4));
  const step = unit * ([1, 2, 5].find((factor) => span / (factor * unit) <= 8) ?? 10);
  const ticks: number[] = [];
  for (let k = Math.ceil(low / step); k * step <= low + span; k++) ticks.push(Number((k * step).toPrecision(10)));
  return { at: (value) => (from + ((value - low) / span) * (to - from)).toFixed(1), ticks };
}

function draw({ title, x, lines, dots }: Panel): string {
  const xs = Array.from(x as ArrayLike<number | string>, (value) =>
    typeof value === "string" ? asYear(value) : value,
  );
  const across = axis(xs, LEFT, WIDTH - RIGHT);
  const up = axis(
    lines.flatMap(({ values }) => Array.from(values)),
    HEIGHT - BOTTOM,
    TOP,
  );
  const names = [...new Set(lines.map(({ name }) => name))];
  const colour = (name: string): string => COLOURS[names.indexOf(name) % COLOURS.length];
  const path = ({ name, values }: Line): string => {
    const points = xs.flatMap((value, k) =>
      Number.isFinite(values[k]) ? `${across.at(value)} ${up.at(values[k])}` : [],
    );
    const shape = dots ? points.map((point) => `M${point}h0`).join("") : `M${points.join("L")}`;
    return `<path d="${shape}" fill="none" stroke="${colour(name)}" stroke-width="${dots ? 4 : 1.2}" stroke-linecap="round"/>`;
  };
  return [
    `<text x="${LEFT}" y="20" font-weight="bold">${escaped(title)}</text>`,
    ...up.ticks.map(
      (tick) =>
        `<path d="M${LEFT} ${up.at(tick)}H${WIDTH - RIGHT}" stroke="#ddd"/><text x="${LEFT - 6}" y="${up.at(tick)}" dy="4" text-anchor="end">${tick}</text>`,
    ),
    ...across.ticks.map(
      (tick) => `<text x="${across.at(tick)}" y="${HEIGHT - 10}" text-anchor="middle">${tick}</text>`,
    ),
    ...lines.map(path),
    ...names.map(
      (name, k) =>
        `<text x="${WIDTH - RIGHT + 12}" y="${TOP + 10 + 18 * k}"><tspan fill="${colour(name)}">■</tspan> ${escaped(name)}</text>`,
    ),
  ].join("\n");
}

/** Gives a function that writes panels, one above the other, to `folder`/`paper`-NAME.svg, and prints a link to it. */
export function figuresOf(folder: string, paper: string): (name: string, ...panels: Panel[]) => void {
  return (name, ...panels) => {
    const [file, height] = [join(folder, `${paper}-${name}.svg`), HEIGHT * panels.length];
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      file,
      `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="white"/>
${panels.map((panel, k) => `<g transform="translate(0 ${HEIGHT * k})">${draw(panel)}</g>`).join("\n")}
</svg>\n`,
    );
    console.log(`![${panels[0].title}](${file})\n`);
  };
}

/** The wealth after each return, from 1. */
export function wealthOf(returns: readonly number[]): number[] {
  let wealth = 1;
  return returns.map((value) => (wealth *= 1 + value));
}
