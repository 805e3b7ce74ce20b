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

/** What a cell is sorted by: the figure that it starts with, as in "+131,575" or "<0.001". NaN for words and dates. */
export function figureIn(text: string): number {
  return /^\d{4}-\d\d/.test(text)
    ? NaN
    : parseFloat(
        text
          .replace(/^</, "")
          .replace("−", "-")
          .replace(/,(?=\d{3})/g, ""),
      );
}
