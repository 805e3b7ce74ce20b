import { describe, expect, it } from "vitest";
import { answerOutside, lastPrice, lines, openAt, write } from "./market.js";
import { executablePath } from "./visit.js";

const year = Number(lines.findLast(([date]) => date)[0].slice(2, 4)) + 2;
const twoDigits = (value) => String(value).padStart(2, "0");
const spot = lastPrice("A");
const statement = [
  "Symbol,Type,Quantity,Price,Multiplier",
  `A,Stock,100,${spot},`,
  `A 06/15/20${twoDigits(year)} ${Math.round(spot)} P,Option,1,${(0.12 * spot).toFixed(2)},`,
  `B,Future,-1,${lastPrice("B")},10`,
  `UST 4 11/15/${twoDigits(year + 3)},Bond,20000,99.5,`,
].join("\n");
const dated = lines.slice(1).filter(([date]) => date);
const curve = [
  "Date,2 Yr,10 Yr",
  ...dated.map(([date], t) => `${date},${4 + Math.sin(t * t) / 20},${4.2 + Math.sin(t ** 3) / 20}`),
].join("\n");

describe.skipIf(!executablePath)("a statement with a future, an option and a bond", () => {
  it("asks for a curve, and then gets the command line's answer", async () => {
    const { page, set, button, drop, settled, result, faults } = await openAt("risk");
    await set("pasted", statement);
    await button("Use the pasted holdings").click();
    await page
      .getByText(/needs a curve/)
      .first()
      .waitFor();
    await drop({ "curve.csv": curve }, "body");
    await button("Something for a setting").click();
    await set("account.options.curve", "curve.csv");
    expect(await settled()).toMatch(/implied volatility of options on A stands still/);
    await page.locator("#instruments svg").first().waitFor();
    write("statement.csv", statement);
    write("curve.csv", curve);
    const request = {
      command: "risk",
      files: "prices.csv",
      estimator: "sample",
      holdings: "statement.csv",
      curve: "curve.csv",
    };
    expect((await result()).money.expectedShortfall).toBeCloseTo(
      (await answerOutside(request)).money.expectedShortfall,
      6,
    );
    expect(faults).toEqual([]);
  });
});
