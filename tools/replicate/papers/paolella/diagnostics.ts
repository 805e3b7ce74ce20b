// Figures 4, 8 and A2 to A4, on a window every month.
import { column } from "@tailfolio/core-linalg";
import { type Fit, type Returns, context, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { allocate, fitEstimator } from "@tailfolio/core-plugin/engine";
import { mean, sampleQuantile } from "@tailfolio/core-stats";
import { minEs } from "@tailfolio/downside-risk";
import { sampling } from "@tailfolio/optimizers";
import { nctAparch } from "@tailfolio/volatility";
import type { Panel } from "../../figures.ts";
import { percent, printTable } from "../../markdown.js";
import { WINDOW } from "./measure.ts";
import { TESTS, pValuesOf } from "./normality.ts";
import type { Draw } from "./study.ts";

const STEP = 21;

/** One asset's parameters in one window, and the p-values of the two tests that its transformed residuals are normal. */
function diagnose(fit: Required<Fit>, series: Float64Array): Record<string, number> {
  const laws = fit.inSample(Float64Array.of(1), series.length);
  const pValues = pValuesOf(series.map((value, t) => laws[t].cdf(value)));
  const { parameters } = fit.summary();
  // The paper's returns are in per cent.
  return {
    ...parameters,
    omega: 1e4 * parameters.omega,
    [TESTS[0]]: pValues[0],
    [TESTS[1]]: pValues[1],
  };
}

export async function drawDiagnostics(returns: Returns, draw: Draw): Promise<void> {
  const windows: Returns[] = [];
  for (let end = WINDOW; end <= returns.dates.length; end += STEP)
    windows.push(sliceReturns(returns, end - WINDOW, end));
  const x = windows.map(({ dates }) => dates[WINDOW - 1]);
  const [fixedFilter, estimated] = [false, true].map((estimate) =>
    windows.map((window) =>
      window.assets.map((_, j) =>
        diagnose(
          fitEstimator(nctAparch({ estimate }), selectAssets(window, [j]), context()) as Required<Fit>,
          column(window.values, j),
        ),
      ),
    ),
  );
  type Found = typeof estimated;
  const quartiles = (title: string, found: Found, key: string): Panel => ({
    title,
    x,
    lines: [0.75, 0.5, 0.25].map((level) => ({
      name: `${100 * level}% of the assets`,
      values: found.map((assets) =>
        sampleQuantile(
          Float64Array.from(assets, (asset) => asset[key]),
          level,
        ),
      ),
    })),
  });
  const violations = (found: Found, test: string): number[] =>
    found.map((assets) => assets.filter((asset) => asset[test] < 0.05).length);
  draw("figure-4", quartiles("Figure 4: the degrees of freedom", fixedFilter, "nu"));
  const rows = (
    [
      ["A2", "fixed", fixedFilter],
      ["A3", "estimated", estimated],
    ] as const
  ).map(([figure, filter, found]) => {
    const lines = TESTS.map((name) => ({ name, values: violations(found, name) }));
    draw(
      `figure-${figure}`,
      ...TESTS.map((test) =>
        quartiles(`Figure ${figure}, ${filter} filter: p-values of the ${test} test`, found, test),
      ),
      { title: "Assets that fail at the 5% level", x, lines },
    );
    return [
      filter,
      ...lines.flatMap(({ values }) => [
        percent(mean(values) / returns.assets.length, 1),
        `${Math.max(...values)} on ${x[values.indexOf(Math.max(...values))]}`,
      ]),
    ];
  });
  printTable(
    "Figures A2 and A3: assets that fail at the 5% level",
    ["filter", ...TESTS.flatMap((test) => [`${test}, %`, "most"])],
    rows,
  );
  draw(
    "figure-A4",
    ...["omega", "alpha", "beta"].map((key) => quartiles(`Figure A4: the estimates of ${key}`, estimated, key)),
  );

  const forecast = fitEstimator(nctAparch(), windows[windows.length - 1], context()).forecast();
  const { cloud } = await allocate({
    forecast,
    objective: minEs(),
    solver: sampling({ cloud: true }),
    context: context(),
  });
  if (!cloud) return;
  draw("figure-8", {
    title: `Figure 8: each draw's mean against its shortfall on ${x[x.length - 1]}, % a day`,
    x: cloud.shortfalls.map((value) => 100 * value),
    lines: [{ name: "900 draws", values: cloud.means.map((value) => 100 * value) }],
    dots: true,
  });
}
