// What brokers write in the cells of a statement, in the languages that we have seen.
import { currencyOf } from "../currency/codes.js";

const plain = (text: string): string => text.normalize("NFKD").replace(/\p{M}/gu, "").normalize("NFC").trim();
const word = (pattern: string): ((text: string) => boolean) => {
  const expression = new RegExp(`(?<![a-z])(?:${pattern})(?![a-z])`, "i");
  return (text) => text !== "" && expression.test(plain(text));
};
const whole = (pattern: string): ((text: string) => boolean) => {
  const expression = new RegExp(`^(?:${pattern})\\s*:?$`, "i");
  return (text) => text !== "" && expression.test(plain(text));
};

export const namesTotal = word(
  "(sub-?|grand ?)?totals?(?=[\\s:(]|$)|^(sum|summa|(zwischen|gesamt)?summe|gesamt\\w*|depotwert|totaal|totale|totalt|razem|suma|net (liquidation|asset|account) value|(account|portfolio) value)|合計|合计",
);

/** A figure of a summary that is the worth of all positions, with or without the cash. */
export const namesWorth = whole(
  "(grand )?total( (account|portfolio|market|asset))?( value)?|total assets|(net )?(account|portfolio|liquidation|asset|present|current|market|stock|closing) (value|total)|net liq\\w*|gesamt(wert|summe|vermogen)?|depotwert|valeur totale|valor total|totale waarde",
);

export const namesLoan = word(
  "margin (loan|debit|debt)|debit balance|loan( balance)?$|borrowed|overdraft|(wertpapier|lombard|effekten)kredit",
);

const CASH = word(
  "cash|money (market|accounts?|funds?)|sweep|pending activity|core position|margin balance|(bank|insured|direct) deposits?|deposit (progra?m|account)|free funds|bargeld|(end)?bar(saldo|bestand|mittel)|liquidit\\S*|liquidez|liquide middelen|likvida medel|\\w*guthaben|(verrechnungs|geld)konto|kontostand|especes|tresorerie|efectivo|contanti|kontanter|gotowka|現金|现金|預り金",
);
/** Fidelity marks its core fund with two stars. */
export const namesCash = (text: string): boolean => CASH(text) || namesLoan(text) || /\S\*\*$/.test(text);

/** A figure about cash that is not the balance: a limit, a flow, or a balance at another time. */
export const namesOtherCash = word(
  "available|avail|withdraw\\w*|(buying|purchasing) power|starting|opening|beginning|prior|previous|settled|interest|dividends?|flows?|change|transfers?|yield|rate|fx|collateral|required|requirement|limit|verfugbar\\w*|anfangs\\w*|abgerechnet\\w*|disponibles?",
);

/** A figure of a summary that is neither a holding nor cash. */
export const namesOtherFigure = word(
  "(buying|purchasing) power|available (for|to) \\w+|(maintenance|initial) (margin|requirement)|excess liquidity|(day|today)'?s? (change|gain)|unreali[sz]ed|cost basis|kaufwert",
);

export const namesPurchase = whole(
  "(market |limit |stop |you )?(buy|bought|bot|purchased?)( .*)?|bto|btc|reinvest\\w*( .*)?|kauf|achat|compra|acquisto|(aan)?koop|kop|kob|kjop|kupno|買付?|买入",
);
export const namesSale = whole(
  "(market |limit |stop |you )?(sell|sold|sld|sale)( .*)?|sto|stc|verkauf|vente|venta|venda|vendita|verkoop|salj|salg|sprzedaz|売[却付]?|卖出",
);
export const namesShort = whole("short|s|leerverkauf");

const FUND = word("etfs?|etps?|etns?|etcs?|funds?|fonds|\\w+fonds|trusts?|stocks?|equit(y|ies)|shares?|aktien?");
const OPTION = word("options?|optn?|fop|puts?|calls?|optionen|opcion(es)?|opzion[ei]|opties?|\\w+option");
const FUTURE = word("futures?|fut|contractfutures|terminkontrakte?|futuros?");
const BOND = word(
  "bonds?|bills?|t-?(bills?|notes?|bonds?)|notes?|treasur(y|ies)|gilts?|fixed income|cds?|\\w*anleihen?|renten|obligat\\w+|obbligazion[ei]|bonos?",
);
const OTHERS = Object.entries({
  warrant: word("warrants?|war|optionsscheine?|turbos?|knock-?outs?"),
  cfd: word("cfds?|cfdon\\w+|spread ?bets?"),
  swap: word("swaps?|swaptions?"),
  forward: word("forwards?|fwd|fxforwards?"),
});

/** The instrument that a row's type names. Undefined for a share, a fund or a word that we do not know. */
export function instrumentNamed(text: string): string | undefined {
  const other = OTHERS.find(([, names]) => names(text));
  if (other) return other[0];
  // A fund of bonds, or one that writes calls, is a share. "Equity and Index Options" are not.
  if (OPTION(text)) return /etf|fund|fonds/i.test(text) && !/options?$/i.test(text) ? undefined : "option";
  if (FUTURE(text)) return /etf|fund|fonds/i.test(text) ? undefined : "future";
  return BOND(text) && !FUND(text) ? "bond" : undefined;
}

/** These are no tickers of well-known shares, as ALL, PEN and TOP are. */
const TRADED =
  /^(USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|HKD|SGD|CN[YH]|SEK|NOK|DKK|PLN|CZK|HUF|INR|KRW|BRL|MXN|ZAR|ILS|TWD)$/i;
export const tradedCurrency = (text: string): string | undefined =>
  TRADED.test(text) ? text.toUpperCase() : undefined;

/** The currency that a cell or a sign names. A bare dollar sign stays one, since many countries write it. */
export function unitOf(text: string): string | undefined {
  if (text === "$") return text;
  return /^(p|pence|gbx)$/i.test(text) ? "GBp" : currencyOf(text.normalize("NFKC"));
}

/** The currency within a heading or a label, as in "Value in EUR", "Price (pence)" and "USD Cash". */
export function unitWithin(text: string): string | undefined {
  const words = text.normalize("NFKC").match(/[A-Z]{0,2}\p{Sc}|\p{L}+/gu) ?? [];
  const isUnit = (each: string): boolean =>
    /\p{Sc}|^(GB[pXx]|[Pp]ence)$/u.test(each) || TRADED.test(each) || (each === "p" && text.endsWith("(p)"));
  const found = words.find(isUnit);
  return found && unitOf(found);
}
