import { describe, expect, it } from "vitest";
import { answerOutside, held, lastPrice, lines, openAt, prices, single, write } from "./market.js";
import { executablePath } from "./visit.js";

describe.skipIf(!executablePath)("what was given is what is used", () => {
  it("in the holdings", async () => {
    const visit = await openAt("risk", { account: held({ A: 10 }, "5000") });
    const { page, field, set, button, settled, result, go, drop, reproduction } = visit;
    const paste = async (text, said) => {
      await set("pasted", text);
      await button("Use the pasted holdings").click();
      await page.locator(".messages").getByText(said).waitFor();
    };

    // A new paste is a new account, without the old one's cash.
    await paste("b 1,200", /replace the earlier holdings/);
    expect((await result()).value).toBeCloseTo(1200 * lastPrice("B"), 6);

    // Shares are never taken for weights.
    await page.getByLabel("weights", { exact: true }).check();
    expect(await field("account-error").innerText()).toMatch(/1,200 times the portfolio/);
    await paste("Symbol\tQuantity\nA\t30\nC\t2", /no longer weights/);
    expect((await result()).holdings).toMatchObject({ A: { shares: 30 }, C: { shares: 2 } });

    // Weights that are held count toward the turnover.
    await page.getByLabel("Amount 1").fill("90%");
    await page.getByLabel("Amount 2").fill("0.1");
    await page.getByLabel("weights", { exact: true }).check();
    await go("What to hold");
    await set("limits.maxTurnover", "10%");
    expect((await result()).weights.A).toBeGreaterThan(0.85 - 1e-6);
    await go("My risk");

    // Cash alone is not equal weights.
    await page.getByLabel("shares", { exact: true }).check();
    await paste("Cash 9000", /replace the earlier holdings/);
    expect(await field("account.cash-error").innerText()).toMatch(/Cash alone has no market risk/);

    // A statement reaches the library whole: its future, its foreign cash and its stated values.
    const [a, b] = ["A", "B"].map(lastPrice);
    const statement = [
      "Symbol,Type,Quantity,Multiplier,Price,Market Value,Currency",
      `A,Stock,100,1,${a},${100 * a},USD`,
      `B,Future,-2,50,${b},${-100 * b},USD`,
      `C,Stock,10,1,${lastPrice("C")},999999,USD`,
      "EUR,Cash,4000,,,4000,EUR",
    ].join("\n");
    const rates = ["date,EURUSD", ...lines.slice(1).map(([date], t) => `${date},${1.1 + Math.sin(t) / 100}`)].join(
      "\n",
    );
    await go("Data");
    await drop({ "rates.csv": rates });
    await page.getByLabel("What rates.csv holds").selectOption("exchange rates");
    await set("reading.baseCurrency", "USD");
    await set("reading.currencies", "*=USD");
    await go("My risk");
    await drop({ "statement.csv": statement }, ".answer");
    await button("My holdings").click();
    expect(await page.locator(".statement .faulty th").innerText()).toMatch(/^C/);
    await button("Leave it out").click();
    expect(await settled()).toMatch(/stated value 999,999/);
    write("statement.csv", statement);
    write("rates.csv", rates);
    const [shown, outside] = [await result(), await answerOutside(JSON.parse(await reproduction("Request file")))];
    expect(shown.positions.find(({ name }) => name === "B").exposure).toBeCloseTo(-100 * b, 6);
    expect(shown.value).toBeCloseTo(100 * a + 4000 * Number(rates.split(",").at(-1)), 6);
    expect(shown.money.valueAtRisk).toBeCloseTo(outside.money.valueAtRisk, 6);
  });

  it("in the files", async () => {
    const files = {
      "old.csv": single("A", "Close", (t) => t < 60 || t > 210),
      "young.csv": single("B", "Close", (t) => t > 230),
    };
    const { page, field, set, button, settled, drop } = await openAt("data", {}, files);
    await page.getByText("These are equal weights in 1 of the 2 assets.").waitFor();
    expect(await settled()).toMatch(/Warning\. Left out.*young/);

    // Dates that no file has are a gap too, and the crosshair says where it is.
    await page.getByText(`Shaded, with no new price: ${lines[60][0]} to ${lines[212][0]}.`).waitFor();
    const plot = page.locator(".u-over");
    await plot.hover({ position: { x: (await plot.boundingBox()).width - 1, y: 50 } });
    await expect.poll(() => page.locator(".u-legend").innerText()).toContain(lines.at(-1)[0]);
    expect(await page.locator(".u-legend").innerText()).toContain(
      lastPrice("A").toLocaleString("en", { maximumSignificantDigits: 7 }),
    );

    // An asset's name is shown, and can be changed.
    expect(await field("files.0.reading.asset").getAttribute("placeholder")).toBe("old");
    await set("files.0.reading.asset", "ACME");
    await settled();
    expect(await page.locator("#plotted option").allTextContents()).toEqual(["ACME", "young"]);

    // A correction stays with the files that it was made for, and is shown there.
    const steady = (name) =>
      [`date,${name}`, ...lines.slice(1).map(([date], t) => `${date},${t % 2 ? 0.02 : -0.02}`)].join("\n");
    await drop({ "one.csv": steady("One") });
    for (const name of Object.keys(files)) await button(`Remove ${name}`).click();
    await drop({ "two.csv": steady("Two") });
    await set("reading.unit", "percent");
    await drop({ "three.csv": steady("Three") });
    await page.getByText("Corrected: unit percent").nth(1).waitFor();
    await settled();
    expect(await page.locator('[aria-label="Series"] td:last-child').allTextContents()).toEqual([
      "0.02%",
      "0.02%",
      "2.00%",
    ]);

    // A second file of the same name replaces nothing unasked.
    await drop({ "one.csv": steady("Other") });
    await button("Keep both").click();
    await button("one (2).csv").waitFor();
    expect(await settled()).toMatch(/^4 assets/m);

    // A file that is refused is marked, and the others go on.
    await drop({ "letter.txt": "Dear customer,\nthank you." });
    await page.locator("li.faulty").getByText("letter.txt", { exact: true }).waitFor();
    expect(await settled()).toMatch(/^4 assets.*A file is left out\. letter\.txt/ms);
    await page.getByText(/chance of losing more than/).waitFor();

    // One that is refused for a price is still plotted, and can be mended.
    await button("New").click();
    await drop({ "oil.csv": `${single("A", "Oil")}\n2031-01-02,-37` });
    expect(await field("files.0-error").innerText()).toMatch(/price of -37/);
    await page.locator(".u-over").waitFor();
    await set("reading.to", "2030");
    await page.getByText(/chance of losing more than/).waitFor();
  });

  it("in settings that name a file", async () => {
    const { page, field, set, result } = await openAt(
      "choice",
      { account: held({ A: 100 }) },
      { "prices.csv": prices },
    );
    const give = (label, name, text) =>
      page
        .getByLabel(`${label}: a new file`)
        .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
    await give("Benchmark", "index.csv", single("D", "Index"));
    await expect.poll(() => field("choice.benchmark").inputValue()).toBe("index.csv");
    await give("A file of limits", "mandate.yaml", "bounds:\n  C: { min: 0.4 }");
    await expect.poll(() => field("limits.limits").inputValue()).toBe("mandate.yaml");
    await set("account.options.prices", "A=50");
    const { benchmark, weights, trades } = await result();
    expect([benchmark.name, Object.keys(weights).join(""), trades.orders[0].price]).toEqual(["index", "ABCD", 50]);
    expect(weights.C).toBeGreaterThan(0.4 - 1e-9);
  });
});
