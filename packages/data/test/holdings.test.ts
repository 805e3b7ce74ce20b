import { describe, expect, it } from "vitest";
import { writeWorkbook } from "../src/formats/workbook.js";
import { type HoldingsOptions, readHoldings } from "../src/index.js";
import { lines, notesOf, refusal } from "./files.js";

const holdings = (rows: string[], options?: HoldingsOptions) =>
  readHoldings({ name: "p.csv", content: lines(...rows) }, options);
const EXPECTED = { shares: { VTI: 1200, JPM: -300 }, cash: 2500.5 };

describe("a broker's table", () => {
  it.each(
    Object.entries({
      "titles, a total and a cash line": [
        '"Positions for account ...123 as of 09:00 PM ET, 2024/01/31"',
        "",
        "Symbol,Description,Qty (Quantity),Price,Mkt Val (Market Value)",
        'VTI,Total Stock Market,"1,200",$240.00,"$288,000.00"',
        'JPM,Bank,(300),$170.00,"-$51,000.00"',
        'Cash & Cash Investments,--,--,--,"$2,500.50"',
        'Account Total,--,--,--,"$239,500.50"',
      ],
      "two accounts, a sweep fund and a footnote": [
        "Account Number,Symbol,Description,Quantity,Last Price,Current Value,Type",
        "X1,SPAXX**,HELD IN MONEY MARKET,,,$2600.50,Cash",
        "X1,VTI,FUND,1000,$240.00,$240000.00,Cash",
        "X2,VTI,FUND,200,$240.00,$48000.00,Cash",
        "X2,JPM,BANK,-300,$170.00,-$51000.00,Short",
        "X2,Pending Activity,,,,-$100.00,",
        '"The data in this file is for information only, and is no offer."',
      ],
      "a table for each account, then trades": [
        ...["Joint", "Symbol,Shares,Share Price,Total Value", "VTI,700,240,168000", "Subtotal,700,,168000", "IRA"],
        ...[
          "Investment Name,Symbol,Shares,Share Price,Total Value",
          "Fund,VTI,500,240,120000",
          "Bank,JPM,300-,170,-51000",
        ],
        ...["Federal Money Market,VMFXX,2500.5,1,2500.5", ",,,,239500.5", ""],
        ...["Trade Date,Transaction Type,Symbol,Shares", "2024-01-02,Buy,VTI,50"],
      ],
      "sections, with lots below their summary": [
        "Statement,Header,Field Name,Field Value",
        "Open Positions,Header,DataDiscriminator,Currency,Symbol,Quantity,Close Price,Value",
        "Open Positions,Data,Summary,USD,VTI,1200,240,288000",
        "Open Positions,Data,Lot,USD,VTI,1200,240,288000",
        "Open Positions,Data,Summary,USD,JPM,-300,170,-51000",
        "Open Positions,Data,Summary,USD,USD,2500.5,1,2500.5",
        "Open Positions,Total,,USD,,,,239500.5",
        "Dividends,Data,USD,2024-01-02,VTI,12,1,1",
      ],
      "German spelling and a column for the side": [
        "Ticker;Stück;Side;Kurswert",
        ...[
          "VTI;1.200;Long;288.000,00",
          "JPM;300;Short;51.000,00",
          "Verrechnungskonto;;;2.500,50",
          "Summe;;;239.500,50",
        ],
      ],
      "thousands that only the other rows show": ["Symbol;Quantity;Value", "VTI;1,200;", "JPM;-300;", "Cash;;25005e-1"],
      "no header": ["VTI,1200", "JPM,-300", "CASH,2500.5"],
    }),
  )("is read with %s", async (_, rows) => expect(await holdings(rows)).toMatchObject(EXPECTED));

  it("is read from a workbook", async () => {
    const content = await writeWorkbook([
      ["Holdings"],
      [],
      ["Ticker", "Units", "Value"],
      ["VTI", 1200, 1],
      ["JPM", -300, 1],
      ["Cash", null, 2500.5],
    ]);
    expect(await readHoldings({ name: "p.xlsx", content })).toMatchObject(EXPECTED);
  });

  it("spells symbols as the prices do, and keeps a stock whose symbol is CASH", async () => {
    const rows = ["Symbol,ISIN,Quantity", "brk/b,,1", "700,,2", "CASH,,3", "SAP,DE0007164600,4", "NEW,,5", "brk b,,6"];
    const read = await holdings(rows, { assets: ["BRK-B", "0700", "CASH", "DE0007164600"] });
    expect(read).toMatchObject({
      shares: { "BRK-B": 7, "0700": 2, CASH: 3, DE0007164600: 4, NEW: 5 },
      cash: undefined,
    });
    expect(notesOf(read)).toContain("BRK-B (7 shares)");
  });

  it("converts cash in several currencies, and never adds it up as it is", async () => {
    const rows = ["Symbol,Quantity,Currency,Value", "A,1,USD,9", "Cash,,USD,100", "Cash,,EUR,100"];
    expect(await refusal(holdings(rows))).toContain("USD and EUR");
    expect((await holdings(rows, { currency: { code: "USD", rates: { USD: 1, EUR: 1.25 } } })).cash).toBe(225);
  });

  it.each([
    ['A has "ten" as its quantity', ["Symbol,Quantity", "A,ten"]],
    ['A has "" as its quantity', ["Symbol,Quantity,Value", "A,,500"]],
    ["no symbol", ["Symbol,Quantity,Price", ",5,20"]],
    ["option decimal", ["Symbol;Quantity", "A;1,200"]],
    ["transactions", ["Trade Date,Action,Symbol,Quantity", "2024-01-02,Buy,A,5"]],
    ["Symbol and Quantity", ["Symbol,Weight", "A,0.5"]],
  ])("is refused with %s", async (message, rows) => expect(await refusal(holdings(rows))).toContain(message));
});
