import { cpSync, existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { spawnProgram } from "../bootstrap/spawn.js";
import { packInto } from "../release/tarballs.js";

const NEEDED = ["core-linalg", "core-stats", "core-plugin"];
/** The kit checks a model among these: an objective needs solvers, and a variance process needs the fitter. */
const COMPANIONS = ["optimizers", "volatility", "downside-risk"];

/** By the name of its template, the key under which a plugin lists each role. */
const ROLES: Readonly<Record<string, string>> = {
  estimator: "estimators",
  objective: "objectives",
  solver: "solvers",
  "series-model": "seriesModels",
  "mean-model": "meanModels",
  metric: "metrics",
  "variance-process": "varianceProcesses",
  "innovation-law": "innovationLaws",
  "risk-measure": "riskMeasures",
  constraint: "constraints",
  "cost-model": "costModels",
  reader: "readers",
  policy: "policies",
  instrument: "instruments",
};

const camelCase = (name: string): string => name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

function indexOf(name: string, roles: readonly string[]): string {
  return `import { definePlugin } from "@tailfolio/core-plugin";
${roles.map((role) => `import ${camelCase(role)} from "./${role}.js";`).join("\n")}

export default definePlugin({
  name: "${name}",
  version: "0.1.0",
  apiVersion: 1,
  module: import.meta.url,
${roles.map((role) => `  ${ROLES[role]}: [${camelCase(role)}],`).join("\n")}
});
`;
}

const CONFORMANCE = `import { assertConforms } from "@tailfolio/core-plugin/testing";
${COMPANIONS.map((name) => `import ${camelCase(name)} from "@tailfolio/${name}";`).join("\n")}
import plugin from "./index.js";

const plugins = [${COMPANIONS.map(camelCase).join(", ")}];
console.log(\`\${await assertConforms(plugin, { plugins })} checks passed.\`);
`;

function manifestOf(name: string, tarballs: readonly { name: string; version: string; file: string }[]): object {
  const { devDependencies } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  return {
    name,
    version: "0.1.0",
    type: "module",
    exports: "./index.js",
    files: ["*.js", "*.d.ts", "!conformance.*"],
    scripts: { build: "tsc", test: "tsc && node conformance.js" },
    peerDependencies: Object.fromEntries(
      tarballs.slice(0, NEEDED.length).map((tarball) => [tarball.name, `>=${tarball.version}`]),
    ),
    devDependencies: {
      ...Object.fromEntries(tarballs.map((tarball) => [tarball.name, `file:vendor/${tarball.file}`])),
      typescript: devDependencies.typescript,
    },
  };
}

export function createPlugin([path, ...named]: readonly string[]): void {
  const known = Object.keys(ROLES);
  if (path === undefined || named.some((role) => !known.includes(role)))
    refuse(`Usage: npm run create-plugin -- FOLDER [ROLE...]\nThe roles are ${known.join(", ")}. The default is all.`);
  const roles = named.length > 0 ? [...new Set(named)] : known;
  const folder = resolve(process.env.INIT_CWD ?? ".", path);
  const name = basename(folder);
  if (!/^[a-z0-9][a-z0-9._-]*$/.test(name))
    refuse(`"${name}" cannot name a package. Use lower-case letters, digits and hyphens.`);
  if (existsSync(folder) && readdirSync(folder).length > 0) refuse(`${folder} is not empty. Name a new folder.`);

  // Tarballs of this checkout stand in for the registry.
  const tarballs = packInto(join(folder, "vendor"), [...NEEDED, ...COMPANIONS]);
  for (const role of roles) cpSync(new URL(`template/${role}.ts`, import.meta.url), join(folder, "src", `${role}.ts`));
  const compilerOptions = { strict: true, target: "es2023", module: "nodenext", declaration: true, skipLibCheck: true };
  const files = {
    "src/index.ts": indexOf(name, roles),
    "src/conformance.ts": CONFORMANCE,
    "package.json": json(manifestOf(name, tarballs)),
    "tsconfig.json": json({
      compilerOptions: { ...compilerOptions, rootDir: "src", outDir: "." },
      include: ["src"],
      exclude: [],
    }),
    ".gitignore": "node_modules/\n/*.js\n/*.d.ts\n",
  };
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);

  for (const args of [["install", "--include=dev", "--no-audit", "--no-fund"], ["test"]]) {
    const { status } = spawnProgram("npm", args, { cwd: folder, stdio: "inherit" });
    if (status !== 0) process.exit(status ?? 1);
  }
  console.log(`\nTry it: npm start -- list --plugin ${join(path, "src", "index.ts")}`);
}
