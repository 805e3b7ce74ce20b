const MISSING = "-";

export function fixed(value: number | null | undefined, digits = 2): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return MISSING;
  const text = value.toFixed(digits);
  return Number(text) === 0 ? text.replace("-", "") : text;
}

export function percent(value: number | null | undefined, digits = 2): string {
  return value === null || value === undefined || !Number.isFinite(value) ? MISSING : `${fixed(100 * value, digits)}%`;
}

export function significant(value: number | null | undefined, digits = 5): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return MISSING;
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(digits - 1) : value.toPrecision(digits);
}

export function pValue(value: number | null | undefined): string {
  return typeof value === "number" && value < 0.0005 ? "<0.001" : fixed(value, 3);
}

/** Names come from users' files, and a control character in one could rewrite the screen. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "\uFFFD");
}

/** The first `textColumns` columns are aligned left, and the rest, which hold figures, right. */
export function table(header: readonly string[], rows: readonly (readonly string[])[], textColumns = 1): string {
  const lines = [header, ...rows].map((cells) => cells.map(printable));
  const widths = header.map((_, j) => lines.reduce((width, cells) => Math.max(width, cells[j].length), 0));
  lines.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  return lines
    .map((cells) =>
      cells
        .map((cell, j) => (j < textColumns ? cell.padEnd(widths[j]) : cell.padStart(widths[j])))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** Parts set apart by blank lines; those that are absent are dropped. */
export function paragraphs(...parts: readonly (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}
