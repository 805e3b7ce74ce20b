// After each of a random run of edits, the screen, the saved files and the command line agree. The request for the command
// line is made here from the edits, and not by the page.
import { seededRandom } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { answerOutside, held, openAt } from "./market.js";
import { executablePath } from "./visit.js";

const SEED = Number(process.env.TAILFOLIO_SEED ?? 1);
const STEPS = Number(process.env.TAILFOLIO_EDITS ?? 14);
const TITLES = { risk: "My risk", choice: "What to hold" };

/** For each field: its key in a request, and what may be typed with what that means. */
const FIELDS = {
  "risk.alpha": ["alpha", { "": undefined, "99%": 0.01, "97.5": 0.025 }],
  "risk.window": ["window", { "": undefined, "120": 120, "250 days": 250, "9999": 9999 }],
  "risk.estimator": ["estimator", { sample: "sample", ewma: "ewma", "ledoit-wolf": "ledoit-wolf" }],
  "risk.shock": ["shock", { "": undefined, "A=-20%": { A: -0.2 }, "B=-0.1,C=0.05": { B: -0.1, C: 0.05 } }],
  "choice.objective": ["objective", { "min-variance": "min-variance", "max-diversification": "max-diversification" }],
  "choice.window": ["window", { "": undefined, "150": 150 }],
  "choice.cost": ["cost", { "": undefined, "0.2%": 0.002, "5 bp": 0.0005 }],
  "limits.maxWeight": ["maxWeight", { "": undefined, "40%": 0.4, "0.6": 0.6, "10%": 0.1 }],
  "account.cash": ["cash", { "": undefined, "2,500": 2500, "-100": -100 }],
};
const isOn = (tab, id) =>
  id.startsWith(tab) || id.startsWith(tab === "choice" ? "limits" : "risk") || id.startsWith("account");

function requestOf(tab, { typed, holdings, point }) {
  const settings = Object.entries(typed)
    .filter(([id]) => isOn(tab, id))
    .map(([id, text]) => [FIELDS[id][0], FIELDS[id][1][text]]);
  const own =
    tab === "risk"
      ? { command: "risk" }
      : { command: "optimize", estimator: "ledoit-wolf", frontierPoint: point || undefined };
  return { files: ["prices.csv"], holdings, ...own, ...Object.fromEntries(settings) };
}

const closeTo = (table) =>
  Object.fromEntries(Object.entries<number>(table).map(([key, value]) => [key, expect.closeTo(value, 7)]));

describe.skipIf(!executablePath)("random edits", () => {
  it("leave the screen, the saved files and the command line in agreement", async () => {
    const random = seededRandom(SEED);
    const oneOf = (items) => items[random.integer(items.length)];
    let state = {
      typed: { "risk.estimator": "sample", "choice.objective": "min-variance" },
      holdings: { A: 100, B: 50 },
      point: 0,
    };
    let [tab, past] = ["risk", []];
    const { page, field, set, go, button, idle, saved, result, kept, faults } = await openAt(tab, {
      account: held(state.holdings),
    });
    const log = [];
    const become = (changes) => {
      past.push(state);
      state = { ...state, ...changes };
    };
    const type = async () => {
      const id = oneOf(Object.keys(FIELDS).filter((each) => isOn(tab, each)));
      const text = oneOf(Object.keys(FIELDS[id][1]).filter((each) => each !== (state.typed[id] ?? "")));
      await set(id, text);
      become({ typed: { ...state.typed, [id]: text } });
    };
    const hold = async () => {
      const [asset, names] = [oneOf(["A", "B", "C", "D"]), Object.keys(state.holdings)];
      const row = names.includes(asset) ? names.indexOf(asset) + 1 : names.length + 1;
      if (row <= names.length && names.length > 1 && random.integer(2) === 0) {
        await button(`Remove ${asset}`).dblclick();
        return become({
          holdings: Object.fromEntries(Object.entries(state.holdings).filter(([name]) => name !== asset)),
        });
      }
      if (row > names.length) {
        await page.getByLabel(`Asset ${row}`).fill(asset);
        // A row without its amount is a step of undo that no request stands for.
        past = [];
      }
      const shares = (state.holdings[asset] ?? 0) + 1 + random.integer(300);
      await page.getByLabel(`Amount ${row}`).fill(String(shares));
      become({ holdings: { ...state.holdings, [asset]: shares } });
      if (row > names.length) past = [];
    };
    const pick = async () => {
      if (tab === "risk" || (await field("point").count()) === 0) return turn();
      const point = 1 + ((state.point + random.integer(10)) % 20);
      await field("point").fill(String(point));
      become({ point });
    };
    const turn = () => go(TITLES[(tab = tab === "risk" ? "choice" : "risk")]);
    const undo = async () => {
      if (past.length === 0) return type();
      await button("Undo").click();
      state = past.pop();
    };
    const reload = async () => {
      await kept();
      await page.reload();
      past = [];
    };

    for (let step = 0; step < STEPS; step++) {
      // Often the next edit comes before the last one's answer.
      for (let burst = 1 + random.integer(3); burst > 0; burst--) {
        const edit = oneOf([type, type, type, type, hold, hold, pick, pick, pick, turn, undo, undo, reload]);
        await edit();
        await page.evaluate(() => (document.activeElement as HTMLElement).blur());
        log.push(edit.name);
      }
      const outside = await answerOutside(requestOf(tab, state));
      const context = `seed ${SEED}, after ${log.join(" ")}: ${JSON.stringify(requestOf(tab, state))}`;
      if (outside.error) {
        await idle();
        expect(outside.error.message, context).toContain((await page.locator(".error").innerText()).slice(0, 40));
        expect(await page.locator("article:not(.stale)").count(), context).toBe(0);
        continue;
      }
      const file = await result();
      expect([file.weights, file.forecast.valueAtRisk], context).toEqual([
        closeTo(outside.weights),
        expect.closeTo(outside.forecast.valueAtRisk, 7),
      ]);
      const screen = await page.locator('.answer[aria-busy="false"] article:not(.stale)').innerText();
      expect(screen, context).toContain(`${(100 * outside.forecast.valueAtRisk).toFixed(3)}%`);
      if (tab === "risk") {
        if (outside.stress) expect(file.stress[0].money, context).toBeCloseTo(outside.stress[0].money, 5);
        continue;
      }
      const trades = (await saved("Save the trades as CSV")).trim().split("\n").slice(1);
      const expected = outside.trades.orders.map(({ asset, trade }) => [asset, trade]);
      expect(
        trades.map((line) => [line.split(",")[0], Number(line.split(",").at(-1))]),
        context,
      ).toEqual(expected);
      const shown = await page.locator("#trades td:last-child").allTextContents();
      expect(
        shown.map((text) => Number(text.replaceAll(",", ""))),
        context,
      ).toEqual(expected.map(([, trade]) => trade));
    }
    expect(faults).toEqual([]);
  });
});
