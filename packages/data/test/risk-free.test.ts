import { describe, expect, it } from "vitest";
import { type ReadOptions, readRiskFree, returnsFromTable } from "../src/index.js";
import { lines, refusal, weekdays } from "./files.js";

const on = (date: string[]) => returnsFromTable({ date, A: date.map((_, t) => 100 + t) }).returns;
const daily = on(weekdays("2024-01-01", 5));
const monthly = on(["2023-12-29", "2024-01-31", "2024-02-29"]);
const rates = async (content: string, returns = daily, options?: ReadOptions) => [
  ...(await readRiskFree({ name: "rates.csv", content }, returns, options)).rates,
];
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 12));
const factors = lines(",Mkt-RF,RF", "202312,4.85,0.43", "202401,-3.71,0.47", "202402,5.06,0.42");

describe("risk-free rates", () => {
  it("earns the annual rate that was known when each period began", async () => {
    const content = lines("DATE,yield", "2024-01-01,5.00", "2024-01-02,.", "2024-01-03,4.00", "2024-01-05,9.00");
    const [five, four] = [1.05, 1.04].map((growth) => growth ** (1 / 252) - 1);
    expect(await rates(content)).toEqual(near(five, five, four, four));
  });

  it("takes a column named RF as each month's return, spread over days if need be", async () => {
    expect(await rates(factors, monthly)).toEqual(near(0.0047, 0.0042));
    expect((await rates(factors))[0]).toBeCloseTo(1.0047 ** (1 / 21) - 1, 12);
  });

  it("compounds daily returns on cash into longer periods", async () => {
    const content = lines("date,RF", ...weekdays("2023-12-01", 70).map((date) => `${date},0.02`));
    expect((await rates(content, monthly))[1]).toBeCloseTo(1.0002 ** 21 - 1, 12);
  });

  it("refuses a unit that could be either, until it is given", async () => {
    const content = lines("date,rate", ...weekdays("2024-01-01", 5).map((date) => `${date},0.05`));
    expect(await refusal(rates(content))).toContain("option riskFreeUnit");
    expect((await rates(content, daily, { riskFreeUnit: "decimal" }))[0]).toBeCloseTo(1.05 ** (1 / 252) - 1, 12);
  });

  it("refuses dates that it does not cover, and a choice of columns", async () => {
    expect(await refusal(rates(factors, on(weekdays("2025-01-01", 5))))).toContain("no risk-free rate for 2025-01-02");
    expect(await refusal(rates(factors.replace(",RF", ",bills")))).toContain("option riskFreeColumn");
  });
});
