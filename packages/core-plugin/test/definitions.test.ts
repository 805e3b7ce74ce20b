import { describe, expect, it } from "vitest";
import {
  createRegistry,
  defineEstimator,
  definePlugin,
  defineSeriesModel,
  formatSpec,
  pluginsOf,
  seriesModelOption,
  z,
} from "../src/index.js";

const seriesModel = (name) =>
  defineSeriesModel({
    name,
    description: name,
    options: { lags: z.int().min(1).default(1).describe("Lags") },
    create: ({ lags }) => ({ minObservations: lags, fit: () => undefined }),
  });
const [own, foreign] = [seriesModel("own"), seriesModel("foreign")];
const panel = defineEstimator({
  name: "panel",
  description: "Keeps its options",
  options: {
    model: seriesModelOption("The model", [own]),
    law: z.enum(["normal", "t"]).default("normal").describe("The law"),
    budgets: z.record(z.string(), z.number()).optional().describe("By asset"),
  },
  create: (options) => ({ options, fit: () => undefined }),
});
const first = definePlugin({ name: "first", apiVersion: 1, estimators: [panel], seriesModels: [own] });
const second = definePlugin({ name: "second", apiVersion: 1, seriesModels: [foreign] });
const registry = createRegistry([first, second]);

describe("a definition", () => {
  it("fills in defaults and takes a model by name or as an instance", () => {
    expect(panel().options.law).toBe("normal");
    expect(panel({ model: "own:lags=3" }).options.model.minObservations).toBe(3);
    expect(pluginsOf(panel({ model: foreign() }))).toEqual([first, second]);
  });

  it("is made again from its spec, through text too", () => {
    const text = "panel:model=foreign,model.lags=2,law=t,budgets.BP.L=0.5";
    const made = registry.create("estimators", text);
    expect(made.options).toMatchObject({ law: "t", budgets: { "BP.L": 0.5 }, model: { minObservations: 2 } });
    expect(formatSpec(made.origin.spec)).toBe(text);
    expect(registry.create("estimators", structuredClone(made.origin.spec)).origin.spec).toEqual(made.origin.spec);
  });

  it("describes its options", () => {
    expect(registry.describe().estimators[0].options).toEqual([
      { name: "model", type: "series model", default: "own", description: "The model" },
      { name: "law", type: "normal|t", default: "normal", description: "The law" },
      { name: "budgets", type: "object", default: undefined, description: "By asset" },
    ]);
  });
});

describe("a registry", () => {
  it.each([
    ["panle", /Did you mean "panel"/],
    ["dcc", /@tailfolio\/volatility/],
    ["own", /among the series models/],
    ["panel:lw=t", /no option "lw".*"law"/],
    ["panel:law=cauchy", /law.*"cauchy".*normal/],
    ["panel:model.lags=0", /lags.*own.*0/],
    ["panel:law", /key=value/],
    ["panel:law=t,law=t", /twice/],
  ])("refuses %s", (spec, message) => {
    expect(() => registry.create("estimators", spec)).toThrow(message);
  });

  it("names the plugins at fault", () => {
    expect(() => createRegistry([first, { ...first, name: "copy" }])).toThrow(/"first" and "copy".*"panel"/);
    expect(() => createRegistry([{ name: "future", apiVersion: 2 }])).toThrow(/"future".*apiVersion 2/);
  });
});
