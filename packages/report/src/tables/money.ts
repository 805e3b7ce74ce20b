/** An amount with thousands separators, in whole units unless the portfolio is small. */
export function money(
  { value = 0, capital = value }: { readonly value?: number; readonly capital?: number },
  amount: number | undefined,
  signed = false,
): string {
  if (amount === undefined) return "-";
  const digits = capital < 10_000 ? 2 : 0;
  const signDisplay = signed ? "exceptZero" : "negative";
  return amount.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay });
}
