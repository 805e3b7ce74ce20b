/** Units in which exchanges quote prices, and the currency of which each is a hundredth. */
const HUNDREDTHS: Readonly<Record<string, string>> = { GBp: "GBP", ZAc: "ZAR", ILA: "ILS", USX: "USD" };
const SPELLINGS: Readonly<Record<string, string>> = {
  GBX: "GBp",
  PENCE: "GBp",
  ZAC: "ZAc",
  RMB: "CNY",
  "€": "EUR",
  "£": "GBP",
  $: "USD",
  US$: "USD",
  C$: "CAD",
  A$: "AUD",
  R$: "BRL",
  HK$: "HKD",
  NZ$: "NZD",
  S$: "SGD",
  "₹": "INR",
  "₩": "KRW",
};
let known: ReadonlySet<string> | undefined;

/** The ISO code that a text names, or a hundredth such as GBp, which differs from GBP by its case alone. */
export function currencyOf(text: string): string | undefined {
  if (Object.hasOwn(HUNDREDTHS, text)) return text;
  const code = text.trim().toUpperCase();
  if (Object.hasOwn(SPELLINGS, code)) return SPELLINGS[code];
  if (!/^[A-Z]{3}$/.test(code)) return undefined;
  known ??= new Set([...Intl.supportedValuesOf("currency"), ...Object.keys(HUNDREDTHS), "CNH"]);
  return known.has(code) ? code : undefined;
}

/** The currency behind a unit, and how much of it one unit is: GBp is 0.01 GBP. */
export function wholeCurrency(unit: string): { currency: string; size: number } {
  return Object.hasOwn(HUNDREDTHS, unit) ? { currency: HUNDREDTHS[unit], size: 0.01 } : { currency: unit, size: 1 };
}

/** The currency written with a number, as in "€12.50", or in brackets after a name, as in "SAP (EUR)". */
export function currencyIn(text: string): string | undefined {
  const written = /[([]([A-Za-z]{3}|\p{Sc})[)\]]$/u.exec(text)?.[1];
  if (written) return written.length === 1 || /^[A-Z]{2}/.test(written) ? currencyOf(written) : undefined;
  const beside = /^[-(]?([A-Za-z]{0,3}\p{Sc}?)\s*[-\d][\d\s.,'’]*([A-Za-z]{0,3}\p{Sc}?)\)?$/u.exec(text);
  return beside ? currencyOf(beside[1] || beside[2]) : undefined;
}
