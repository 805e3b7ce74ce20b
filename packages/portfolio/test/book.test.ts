// Statements in many brokers' layouts, each of an account whose worth is known.
import { readBook, readReturns } from "@tailfolio/data";
import { describe, expect, it } from "vitest";
import { valueBook } from "../src/book/value-book.js";

const days = ["2024-03-04", "2024-03-05", "2024-03-06", "2024-03-07"];
const csv = (header, last) =>
  [
    header,
    ...days.map((day, t) => [day, ...last.map((value, j) => value * (1 + 0.004 * (3 - t) * (j + 1)))].join()),
  ].join("\n");
const sources = [
  { name: "prices.csv", content: csv("date,MSFT,PEP,BP.L,BMW,US5949181045", [400, 160, 480, 110, 400]) },
  { name: "rates.csv", content: csv("date,EURUSD,GBPUSD", [1.1, 1.25]) },
];
const plain = await readReturns(sources[0]);
const counting = (baseCurrency, more) => readReturns(sources, { baseCurrency, exchangeRates: ["rates.csv"], ...more });
const currencies = { MSFT: "USD", PEP: "USD", US5949181045: "USD", "BP.L": "GBp", BMW: "EUR" };
const [euros, pounds, eurosUntold] = [
  await counting("EUR", { currencies }),
  await counting("GBP", { currencies }),
  await counting("EUR"),
];

const read = (text, options, name = "p.csv") =>
  readBook({ name, content: text.replace(/^ +/gm, "") }, { assets: plain.returns.assets, ...options });
const valued = async (text, data = plain, request = {}) => valueBook({ holdings: await read(text), ...request }, data);
const warnings = ({ findings }) => findings.filter(({ level }) => level === "warning").map(({ message }) => message);

/** 100 MSFT and 50 PEP are 48,000 dollars. */
const LAYOUTS = {
  Schwab: [
    50_500,
    `"Positions for account Individual ...111 as of 04:10 PM ET, 2024/03/07"

    "Symbol","Description","Qty (Quantity)","Price","Price Chng % (Price Change %)","Mkt Val (Market Value)","Cost Basis","Ratings","Reinvest?","Security Type"
    "MSFT","MICROSOFT CORP","100","$400.00","1.2%","$40,000.00","$9,000.00","B","No","Equity"
    "PEP","PEPSICO INC","50","$160.00","0.2%","$8,000.00","$7,000.00","C","Yes","Equity"
    "SWVXX","SCHWAB VALUE ADVANTAGE MONEY INV","2,000","$1.00","0%","$2,000.00","$2,000.00","--","Yes","Cash and Money Market"
    "Cash & Cash Investments","--","--","--","--","$500.00","--","--","--","Cash and Money Market"
    "Account Total","--","--","--","--","$50,500.00","$18,000.00","--","--","--"`,
  ],
  Fidelity: [
    48_900,
    `Account Number,Account Name,Symbol,Description,Quantity,Last Price,Last Price Change,Current Value,Percent Of Account,Average Cost Basis,Type
    Z1,Individual,FCASH**,HELD IN FCASH,,,,$1000.00,2%,,Cash,
    Z1,Individual,MSFT,MICROSOFT CORP,100,$400.00,+$1.00,$40000.00,98%,$90.00,Margin,
    22,ROTH IRA,PEP,PEPSICO INC,50,$160.00,-$0.10,$8000.00,100%,$100.00,Cash,
    22,ROTH IRA,Pending activity,,,,,-$100.00,,,

    "Date downloaded Mar-07-2024 4:10 p.m ET"`,
  ],
  "E*Trade, with lots under a position": [
    48_750,
    `Account Summary
    Account,Net Account Value,Total Gain $,Available For Withdrawal,Cash Purchasing Power
    Brokerage -0001,48750.00,100.00,750.00,1500.00

    Symbol,Last Price $,Change $,Quantity,Price Paid $,Value $
    MSFT,400.00,1.00,100,90.00,40000.00
    01/05/2020,400.00,1.00,60,80.00,24000.00
    02/06/2021,400.00,1.00,40,105.00,16000.00
    PEP,160.00,0.50,50,100.00,8000.00
    CASH,,,,,750.00
    TOTAL,,,,14000.00,48750.00`,
  ],
  "Yahoo's lots": [
    48_000,
    `Symbol,Current Price,Date,Time,Volume,Trade Date,Purchase Price,Quantity,Commission,Transaction Type
    MSFT,400,2024/03/07,16:00 EST,1000,20200105,80,120,1,BUY
    MSFT,400,2024/03/07,16:00 EST,1000,20210105,95,20,1,SELL
    PEP,160,2024/03/07,16:00 EST,1000,20200105,80,50,1,BUY`,
  ],
  "lots with dates": [
    48_000,
    "Symbol,Trade Date,Shares,Cost\nMSFT,2020-01-06,70,5600\nMSFT,2021-01-06,30,4000\nPEP,2020-01-06,50,5000",
  ],
  "a sum of quantities": [
    48_000,
    "Ticker,Shares,Price,Value\nMSFT,100,400,40000\nPEP,50,160,8000\nTotal,150,320,48000",
  ],
  "a sum with no label": [48_000, "Ticker,Shares,Value\nMSFT,100,40000\nPEP,50,8000\n,150,48000"],
  "a loan above the table": [33_000, "Margin loan,15000\nBuying power,70000\n\nSymbol,Quantity\nMSFT,100\nPEP,50"],
  "cash in one cell": [53_000, '"Cash balance: $5,000.00"\nSymbol,Quantity\nMSFT,100\nPEP,50'],
  "cash above and in the table": [
    48_300,
    "Cash,300\nTotal value,48300\nSymbol,Quantity,Value\nMSFT,100,40000\nPEP,50,8000\nCash,,300",
  ],
  "two accounts, each with its cash": [
    48_700,
    "Cash,350\nSymbol,Quantity\nMSFT,100\n\nAccount,Cash balance\nIRA,350\nSymbol,Quantity\nPEP,50",
  ],
  "Zerodha's Kite": [
    48_000,
    '"Instrument","Qty.","T1","Avg. cost","LTP","Cur. val"\nMSFT,90,10,80,400,40000\nPEP,50,0,90,160,8000',
  ],
  "pledged shares that are in the quantity": [
    48_000,
    "Symbol,Quantity,Pledged,Price,Value\nMSFT,100,30,400,40000\nPEP,50,0,160,8000",
  ],
  "a fund that is classed as bonds": [48_000, "Symbol,Position,AssetClass\nMSFT,100,STK\nPEP,50,Fixed Income"],
  "typed lines": [53_000, "msft 100\nPEP: 50\nCash $5,000"],
  "typed lines with the number first": [488_000, "1,200 shares of MSFT\n50 pep"],
  French: [48_000, "Libellé;Code ISIN;Quantité;Cours;Valorisation\nMicrosoft;US5949181045;120;400,00;48 000,00"],
  Swedish: [48_000, "Namn;Kortnamn;Volym;Marknadsvärde;Valuta\nMicrosoft;MSFT;120;48000,00;USD"],
  "values in euros, with no rate": [
    48_000,
    "Symbol,Quantity,Price,Value\nMSFT,100,400,36363.64\nPEP,50,160,7272.73\nTotal,,,43636.37",
  ],
  "records in JSON": [
    48_000,
    '[{"symbol":"MSFT","qty":"100","side":"long","market_value":"40000"},{"symbol":"PEP","qty":"50","side":"long","market_value":"8000"}]',
  ],
  "Hargreaves Lansdown": [
    5_300,
    `Stock value:,"4,800.00"
    Total cash:,500.00
    Amount available to invest:,480.00
    Total value:,"5,300.00"

    Code,Stock,Units held,Price (pence),Value (£),Cost (£)
    BP.,BP plc Ordinary,"1,000",480.00,"4,800.00","4,000.00"
    ,Totals,,,"4,800.00","4,000.00"`,
  ],
  "interactive investor": [
    4_800 + 32_000,
    `Symbol,Name,Qty,Price,Market Value £,Market Value
    BP.,BP,1000,480.00p,"£4,800.00","£4,800.00"
    MSFT,Microsoft,100,$400.00,"£32,000.00","$40,000.00"
    ,Totals,,,"£36,800.00",`,
    pounds,
  ],
  "Trading 212": [
    4_800 + 32_000,
    `INSTRUMENT,ISIN,INSTRUMENT CURRENCY,QUANTITY,AVERAGE PRICE,PRICE,VALUE,FX RATE,VALUE (GBP)
    BP,GB0007980591,GBX,1000,400,480,480000,100,4800
    MSFT,US0000000000,USD,100,300,400,40000,1.25,32000`,
    pounds,
  ],
  Saxo: [
    11_000 - 8_000 / 1.1,
    `Instrument,L/S,Currency,Amount,Open price,Current price,Market value (EUR),Symbol,Asset type
    BMW AG,Long,EUR,100,90,110,11000,BMW:xetr,Stock
    PepsiCo,Short,USD,50,170,160,-7272.73,PEP:xnas,Stock`,
    eurosUntold,
  ],
  DEGIRO: [
    100 + 42_200 / 1.1,
    `Product,Symbool/ISIN,Aantal,Slotkoers,Lokale waarde,,Waarde in EUR
    CASH & CASH FUND & FTX CASH (EUR),,,,EUR,"100,00","100,00"
    CASH & CASH FUND & FTX CASH (USD),,,,USD,"2200,00","2000,00"
    MICROSOFT,US5949181045,100,"400,00",USD,"40000,00","36363,64"`,
    eurosUntold,
  ],
  comdirect: [
    11_000,
    `"Depotübersicht";
    "Stück / Nom.";"Bezeichnung";"WKN";"Typ";"Währung";"Akt. Kurs";"Diff. %";"Wert in EUR";"Datum";"Kaufkurs in EUR";"Kaufwert in EUR";
    "100";"BMW";"519000";"Aktie";"EUR";"110,00";"+0,5";"11.000,00";"07.03.2024";"90,00";"9.000,00";

    "Depotwert";"EUR";"11.000,00";
    "Kaufwert";"EUR";"9.000,00";`,
  ],
  "an activity statement in two currencies": [
    11_000 - 3_000 + 42_200 / 1.1,
    `Account Information,Header,Field Name,Field Value
    Account Information,Data,Base Currency,EUR
    Net Asset Value,Header,Asset Class,Prior Total,Current Long,Current Short,Current Total,Change
    Net Asset Value,Data,Cash ,0,2000,-3000,-1000,0
    Net Asset Value,Data,Total,0,49363.64,-3000,46363.64,0
    Cash Report,Header,Currency Summary,Currency,Total,Securities,Futures,
    Cash Report,Data,Starting Cash,Base Currency Summary,7,7,0,
    Cash Report,Data,Cash FX Translation Gain/Loss,Base Currency Summary,3,3,0,
    Cash Report,Data,Ending Cash,Base Currency Summary,-1000,-1000,0,
    Cash Report,Data,Ending Cash,EUR,-3000,-3000,0,
    Cash Report,Data,Ending Settled Cash,EUR,-2900,-2900,0,
    Cash Report,Data,Ending Cash,USD,2200,2200,0,
    Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Cost Price,Close Price,Value,Code
    Open Positions,Data,Summary,Stocks,EUR,BMW,100,1,90,110,11000,
    Open Positions,Data,Summary,Stocks,USD,MSFT,100,1,90,400,40000,
    Open Positions,Total,,Stocks,EUR,,,,,,36363.64,
    Forex Balances,Header,Asset Category,Currency,Description,Quantity,Cost Price,Close Price,Value in EUR,Code
    Forex Balances,Data,Forex,EUR,USD,2200,0.9,0.909,2000,
    Forex Balances,Data,Forex,EUR,EUR,-3000,1,1,-3000,`,
    eurosUntold,
  ],
  "a flex query": [
    500 + 42_200 / 1.1,
    `"ClientAccountID","CurrencyPrimary","StartingCash","EndingCash","EndingSettledCash"
    "U1","BASE_SUMMARY","9","2500","2500"
    "U1","EUR","9","500","500"
    "U1","USD","0","2200","2200"
    "ClientAccountID","CurrencyPrimary","FXRateToBase","AssetClass","Symbol","Multiplier","Strike","Put/Call","ReportDate","Quantity","MarkPrice","PositionValue","Side","LevelOfDetail"
    "U1","USD","0.909","STK","MSFT","1","","","20240307","100","400","40000","Long","SUMMARY"
    "U1","USD","0.909","STK","MSFT","1","","","20240307","100","400","40000","Long","LOT"`,
    eurosUntold,
  ],
  "a summary below the table": [48_700, "Symbol,Quantity\nMSFT,100\nPEP,50\n\nCash balance,700\nBuying power,5000"],
  "a section of cash": [
    48_700,
    "Symbol,Quantity\nMSFT,100\nPEP,50\n\nCash\nDescription,Amount\nSettled funds,500\nUnsettled funds,200",
  ],
  "values in the account's currency": [
    42_200 / 1.1,
    "Symbol,Quantity,Currency,Price,Value\nMSFT,100,USD,400,36363.64\nCash,,USD,,2000\nTotal,,,,38363.64",
    euros,
  ],
  "a section of balances": [
    100 + 42_200 / 1.1,
    "Symbol,Quantity\nMSFT,100\n\nCash balances\nCurrency,Balance\nEUR,100\nUSD,2200",
    euros,
  ],
  "dollars beside dollar values": [42_200 / 1.1, "Symbol,Quantity,Price,Value\nMSFT,100,400,40000\nCash,,,2200", euros],
  "values that are converted already": [
    40_000 / 1.1 + 2200,
    "Symbol,Quantity,Price,Value\nMSFT,100,363.64,36364\nCash,,,2200",
    euros,
  ],
};

describe("a statement", () => {
  it.each(Object.entries(LAYOUTS))("is valued with no warning: %s", async (_, [value, text, data]) => {
    const book = await valued(text, data);
    expect(warnings(book)).toEqual([]);
    expect(book.value).toBeCloseTo(value, 2);
  });

  const HEADER = "Symbol,Type,Quantity,Price,Value\nPEP,Margin,50,160,8000\n";
  it("is refused once, with every row that cannot be valued", async () => {
    const text = `${HEADER}MSFT,Other,10,400,400000\nMSFT,Warrant,60,400,24000\nPEPP,Stock,1,1.5,1.5\nBMW,,ten,110,1100`;
    await expect(valued(text)).rejects.toThrow(
      /MSFT .*400,000.*MSFT .*warrant.*PEPP is not in the data.*"PEP".*BMW has "ten"/,
    );
  });

  it.each([
    ["one row with a multiplier", "Symbol,Quantity,Price,Value\nMSFT,2,400,40000"],
    ["two lots with the same multiplier", "Symbol,Quantity,Price,Value\nMSFT,2,400,40000\nMSFT,1,400,20000"],
    ["no price, and a value far from the data's", "Symbol,Quantity,Value\nMSFT,2,40000\nPEP,50,8000"],
    [
      "a ratio that the other rows lack",
      "Symbol,Quantity,Price,Value (EUR)\nBMW,1,110,100\nPEP,50,160,7272.73\nMSFT,10,400,5000",
    ],
    ["a value against the exchange rate", "Symbol,Currency,Quantity,Price,Value (EUR)\nMSFT,USD,10,400,5000", euros],
  ])("is refused for %s", (_, text, data) => expect(valued(text, data)).rejects.toThrow(/: MSFT has a stated value/));

  it("leaves out the faulty row on request, and not the share of the same name", async () => {
    const book = await valued(`${HEADER}MSFT,Stock,10,400,4000\nMSFT,Warrant,60,3,180\nTotal,,,,12180`, plain, {
      skip: ["msft"],
    });
    expect([book.value, warnings(book)]).toEqual([12_000, [expect.stringMatching(/MSFT \(stated value 180\)/)]]);
  });

  it.each([
    ["a total that its rows do not give", `${HEADER}Total,,,,9250`, /9,250.*1,250 less.*missing/],
    ["a price far from the data's", "Symbol,Quantity,Price\nPEP,50,200", /PEP at 160 and not 200/],
    ["pledged shares that nothing settles", "Symbol,Quantity,Pledged\nPEP,50,20", /taken to be among/],
    ["several dates", "Report Date,Symbol,Quantity\n2024-03-07,PEP,50\n2024-03-06,PEP,40", /Those of 2024-03-07/],
  ])("warns of %s", async (_, text, message) => {
    const book = await valued(text);
    expect([book.value, warnings(book)]).toEqual([8000, [expect.stringMatching(message)]]);
  });

  it.each([
    "Date,Type,Symbol,Shares\n2024-01-02,Kauf,PEP,50",
    "Date,Time,Product,ISIN,Quantity,Price,Local value,Order ID\n02-01-2024,10:00,PEP,X,50,160,-8000,a1",
    "Date,Symbol,B/S,Quantity\n2024-01-02,PEP,B,50",
    "Symbol,Side,Quantity\nPEP,Buy,50\nPEP,Sell,20",
    "Trade Date,Action,Symbol,Quantity,Market Value\n2024-01-02,Buy,PEP,50,8000",
    "Date,Symbol,Quantity\n2024-01-02,PEP,50\n2024-02-02,PEP,-20",
    "Action,Time,Ticker,No. of shares,Price / share\nMarket buy,2024-01-02 10:00,PEP,50,160",
  ])("of trades is refused (%#)", (text) => expect(read(text)).rejects.toThrow(/transactions/));

  it("is read by columns that the user names", async () => {
    const text = "Papier,Vorrat\nPEP,50\nx,";
    await expect(read(text)).rejects.toThrow(/"Papier" and "Vorrat"/);
    expect((await read(text, { columns: { symbol: "papier", quantity: 2 } })).positions).toEqual([
      { name: "PEP", quantity: 50 },
    ]);
  });
});

describe("a book", () => {
  it("adds up accounts, keeps their labels, and lets shares by name replace them", async () => {
    const accounts = [
      await read("Symbol,Quantity,Sector\nMSFT,10,Tech\nPEP,5,Food\nCash,100,", {}, "isa.csv"),
      await read("MSFT 20\ncash 50", {}, "sipp.csv"),
    ];
    const book = valueBook({ holdings: [...accounts, { pep: 1 }] }, plain);
    expect(book.value).toBe(30 * 400 + 160 + 150);
    expect(book.positions[0].labels).toEqual({ type: "share", account: "isa", sector: "Tech" });
    expect(valueBook({ holdings: accounts, cash: 7 }, plain).value).toBe(30 * 400 + 5 * 160 + 7);
  });

  it("is not added up across currencies without a base currency", () =>
    expect(valued("Symbol,Quantity,Currency\nMSFT,1,USD\nBMW,1,EUR")).rejects.toThrow(/USD \(MSFT\) and EUR \(BMW\)/));

  it("has the returns that naming the currencies would give", async () => {
    const { table } = await valued("Symbol,Quantity,Currency\nMSFT,1,USD\nBP.L,1,GBp", eurosUntold);
    for (const k of [0, 2, 10, 12]) expect(table.returns.values.data[k]).toBeCloseTo(euros.returns.values.data[k], 14);
    expect(table.lastPrices[2]).toBeCloseTo((4.8 * 1.25) / 1.1, 12);
  });

  it("warns of a given price that looks unconverted", () => {
    const at = (price) => warnings(valueBook({ holdings: { MSFT: 1 }, prices: { MSFT: price } }, euros));
    expect([at(401), at(364)]).toEqual([[expect.stringMatching(/unconverted/)], []]);
  });

  it.each([
    ["AAPL", "HistoricalData_AAPL"],
    ["ko", "ko_us_d"],
    ["BRK/B", "BRK-B_history"],
    ["D", undefined],
    ["B", undefined],
    ["CSCO", undefined],
  ])("finds %s by its ticker", (ticker, asset) => {
    const assets = ["HistoricalData_AAPL", "ko_us_d", "BRK-B_history", "CSCO daily", "CSCO weekly"];
    const find = () => valueBook({ holdings: { [ticker]: 1 } }, { ...plain, returns: { ...plain.returns, assets } });
    if (asset) expect(find().positions[0].name).toBe(asset);
    else expect(find).toThrow(/not in the data/);
  });
});
