import { fromRows, selectColumns } from "@tailfolio/core-linalg";
import { scenarioForecast } from "@tailfolio/core-plugin";
import { describe, expect, it } from "vitest";
import { hrp } from "../src/index.js";
import { choose, expectClose, normalForecast } from "./fixtures.js";

const assets = [..."ABCDEFGHI"];
const rows = fromRows(
  Array.from({ length: 40 }, (_, t) =>
    assets.map((_, i) => (Math.sin((t + 1) * (i + 1) ** 1.5) * (1 + i / 4) + Math.cos(t * (1 + (i % 3)))) / 100),
  ),
);

describe("hrp", () => {
  it.each([
    [
      "single",
      [0.1044847, 0.2243249, 0.16728733, 0.12489295, 0.11450069, 0.08224264, 0.05595765, 0.06200795, 0.06430119],
    ],
    [
      "complete",
      [0.12916489, 0.18602139, 0.16841851, 0.11611201, 0.09494968, 0.09360226, 0.08629933, 0.07311855, 0.05231339],
    ],
    [
      "average",
      [0.12916489, 0.18602139, 0.16841851, 0.11611201, 0.09494968, 0.09360226, 0.08629933, 0.07311855, 0.05231339],
    ],
    [
      "ward",
      [0.1044847, 0.2243249, 0.16728733, 0.12489295, 0.11450069, 0.08224264, 0.05595765, 0.06200795, 0.06430119],
    ],
  ] as const)("agrees with bisection along SciPy's %s tree, in any column order", async (linkage, expected) => {
    expectClose((await choose(scenarioForecast(assets, rows), hrp({ linkage }))).weights, expected, 1e-8);
    const reversed = scenarioForecast([...assets].reverse(), selectColumns(rows, [8, 7, 6, 5, 4, 3, 2, 1, 0]));
    expectClose((await choose(reversed, hrp({ linkage }))).weights.reverse(), expected, 1e-8);
  });

  it("names an asset that has no risk", () =>
    expect(
      choose(
        normalForecast(
          [0, 0],
          [
            [1, 0],
            [0, 0],
          ],
        ),
        hrp(),
      ),
    ).rejects.toThrow(/B has no risk/));
});
