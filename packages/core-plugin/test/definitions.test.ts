import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { specIn } from "../src/engine.js";
import {
  byName,
  createRegistry,
  definitionListOption,
  optionalDefinitionOption,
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

describe("any spec", () => {
  const inner = defineEstimator({
    name: "inner",
    description: "Takes anything",
    options: {
      text: z.string().optional(),
      number: z.number().optional(),
      table: byName(z.number()).optional(),
      names: z.array(z.string()).optional(),
      deep: z.record(z.string(), z.record(z.string(), z.number())).optional(),
      estimator: optionalDefinitionOption("estimators", "Wrapped"),
      members: definitionListOption("estimators", "Combined"),
    },
    create: (options) => ({ options, fit: () => undefined }),
  });
  const own = createRegistry([definePlugin({ name: "own", apiVersion: 1, estimators: [inner] })]);
  const name = fc.oneof(
    fc.constantFrom("GC=F", "0700", "7203", "BRK.B", "A,B", "true", "1e5", "a:b", "name", "options", " x", "[", ""),
    fc.string({ unit: fc.constantFrom(...'ab.,=:"\\[]{} 0\né') }),
  );
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const table = fc.dictionary(name, number, { maxKeys: 3, noNullPrototype: true });
  const { model } = fc.letrec((tie) => ({
    model: fc
      .record(
        {
          text: name,
          number,
          table,
          names: fc.array(name, { maxLength: 3 }),
          deep: fc.dictionary(name, table, { maxKeys: 2, noNullPrototype: true }),
          estimator: fc.oneof({ maxDepth: 2 }, fc.constant(undefined), tie("model")),
          members: fc.oneof({ maxDepth: 2 }, fc.constant(undefined), fc.array(tie("model"), { maxLength: 2 })),
        },
        { requiredKeys: [] },
      )
      .map((options) => inner(options)),
  }));

  it("round-trips through text", () => {
    fc.assert(
      fc.property(model, ({ origin: { spec } }) => {
        expect(own.create("estimators", formatSpec(spec)).origin.spec).toEqual(spec);
      }),
      { numRuns: 400 },
    );
  });

  it.each([
    ["table.GC=F=0.5,table.0700=1,table.BRK.B=2", { table: { "GC=F": 0.5, "0700": 1, "BRK.B": 2 } }],
    ['table.A,B=1,table."C,D"=2', { table: { "A,B": 1, "C,D": 2 } }],
    ["text=GC=F,number=010", { text: "GC=F", number: 10 }],
    ["text=7203,names=[0700,A]", { text: "7203", names: ["0700", "A"] }],
    [
      "estimator=inner,estimator.estimator=inner:number=2",
      { estimator: { options: { estimator: { options: { number: 2 } } } } },
    ],
  ])("is read as a person would type it: %s", (text, options) => {
    expect(own.create("estimators", `inner:${text}`).options).toMatchObject(options);
  });
});

describe("a name that a later built-in takes", () => {
  const estimator = (name, mark) =>
    defineEstimator({ name, description: name, create: () => ({ mark, fit: () => undefined }) });
  const builtIn = definePlugin({
    name: "volatility",
    apiVersion: 1,
    estimators: [estimator("auto", "ours"), estimator("dcc", "ours")],
  });
  const theirs = (name) => definePlugin({ name: "theirs", apiVersion: 1, estimators: [estimator(name, "theirs")] });

  it("stays the plugin's, in either order, with a note", () => {
    for (const plugins of [
      [builtIn, theirs("auto")],
      [theirs("auto"), builtIn],
    ]) {
      const both = createRegistry(plugins);
      expect(both.create("estimators", "auto").mark).toBe("theirs");
      expect(both.notes).toEqual([expect.stringMatching(/auto.*"theirs".*volatility\/auto/)]);
      expect(both.create("estimators", specIn(both, builtIn.estimators[0]())).mark).toBe("ours");
    }
    expect(() => createRegistry([builtIn, theirs("dcc")])).toThrow(/both define/);
  });
});

it("a plugin with a key that is no role loads, with a warning", () => {
  const warning = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  const plugin = definePlugin({ name: "typo", apiVersion: 1, estimator: [panel], readers: ["data of its own"] });
  expect(createRegistry([plugin]).definitions("readers")).toEqual([]);
  expect(warning.mock.calls.join()).toMatch(/"estimator", which is ignored. Did you mean "estimators"/);
  warning.mockRestore();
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
