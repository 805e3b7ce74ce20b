// One request in the three forms that give the same numbers outside the browser.
import { argumentsOf } from "@tailfolio/core-plugin/engine";
import type { Market } from "./market.js";
import type { Settings } from "./read-form.js";

export interface Reproduction {
  readonly command: string;
  readonly study: string;
  readonly typescript: string;
}

export interface Request {
  readonly command: "risk" | "optimize" | "backtest";
  readonly market: Market;
  /** The library's options, which are also a study's keys. */
  readonly options: Settings;
  /** The flags, where they are not those keys. */
  readonly flags?: Settings;
  readonly plugins: readonly string[];
}

/** For a POSIX shell, in which nothing between single quotes is run. */
const quoted = (word: string): string => (/^[\w./:=,+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

const json = (value: unknown): string => JSON.stringify(value, null, 2);

function commandOf({ command, market, options, flags = options, plugins }: Request): string {
  const files = market.files.map((name) => (name.startsWith("-") ? `./${name}` : name));
  const settings = argumentsOf({ ...market.options, factors: market.factors, ...flags, plugins });
  return [["tailfolio", command, ...files].map(quoted).join(" "), ...settings.map(quoted)].join(" \\\n  ");
}

function typescriptOf({ command, market, options, plugins }: Request): string {
  const { from, to, ...unselected } = market.options;
  const load = (read: object): string =>
    `loadReturns(${JSON.stringify(market.files)}, ${JSON.stringify(read)}, extensions)`;
  const isStudy = command === "backtest";
  const more = [
    "plugins",
    ...(isStudy ? ["notes: data.notes"] : []),
    ...(command === "risk" && (from ?? to) !== undefined ? [`history: () => ${load(unselected)}`] : []),
    ...Object.entries(options).flatMap(([key, value]) =>
      value === undefined ? [] : `${key}: ${JSON.stringify(value)}`,
    ),
  ];
  const [readers, loaders] = [
    ["companionOptions"].filter(() => market.factors),
    ["loadReturns", ...(market.factors ? ["loadSideData"] : [])],
  ];
  return [
    ...(isStudy || plugins.length > 0
      ? [
          `import { ${[...(isStudy ? ["backtest"] : []), ...(plugins.length > 0 ? ["loadPlugins"] : [])].join(", ")} } from "@tailfolio/backtest/node";`,
        ]
      : []),
    ...readers.map((name) => `import { ${name} } from "@tailfolio/data";`),
    `import { ${loaders.join(", ")} } from "@tailfolio/data/node";`,
    ...(isStudy ? [] : [`import { ${command} } from "@tailfolio/portfolio";`]),
    `import { plugins as builtIn } from "tailfolio";`,
    "",
    `const plugins = [${["...builtIn", ...plugins.map((name) => `...(await loadPlugins(${JSON.stringify(name)}))`)].join(", ")}];`,
    "const extensions = { readers: plugins.flatMap(({ readers = [] }) => readers) };",
    `${market.factors ? "let" : "const"} data = await ${load(market.options)};`,
    ...(market.factors
      ? [
          `const factors = await loadSideData(${JSON.stringify(market.factors)}, data.returns, companionOptions(${JSON.stringify(market.options)}), extensions);`,
          "data = { ...data, returns: { ...data.returns, side: { factors: factors.series } } };",
        ]
      : []),
    `const result = await ${command}(${isStudy ? "data.returns" : "data"}, {`,
    ...more.map((line) => `  ${line},`),
    "});",
    "console.log(JSON.stringify(result));",
  ].join("\n");
}

export function reproductionOf(request: Request): Reproduction {
  const { market, options, plugins } = request;
  const data = { files: market.files, ...market.options };
  const study = {
    format: 1,
    data,
    factors: market.factors,
    plugins: plugins.length > 0 ? plugins : undefined,
    ...options,
  };
  return { command: commandOf(request), study: json(study), typescript: typescriptOf(request) };
}
