// Finds the examples of the manual and of the doc comments. A ts block is a module, and a line of an sh block that starts
// the command line is a command. A block whose first line is a comment with a file's name is saved under that name.
// A console block holds lines that the step before it must print.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "../bootstrap/workspace.js";

type Step = string | readonly string[];

export interface Examples {
  /** The page or source file, from the repository's root. */
  readonly source: string;
  readonly files: ReadonlyMap<string, string>;
  /** In order: a module to run, or the arguments of a command. */
  readonly steps: readonly Step[];
  readonly outputs: ReadonlyMap<Step, readonly string[]>;
}

const COMMAND = /^(?:tailfolio|npx tailfolio|npm start --) (.*)/gm;

export const read = (path: string): string => readFileSync(join(root, path), "utf8");

const filesIn = (folder: string, ending: RegExp): string[] =>
  readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => ending.test(name) && !/(^|\/)(node_modules|generated|\.vitepress)\//.test(name))
    .map((name) => `${folder}/${name}`);

const packages = (): string[] => readdirSync(join(root, "packages")).map((name) => `packages/${name}`);

export function pages(): string[] {
  return [
    "README.md",
    "CONTRIBUTING.md",
    ...filesIn("docs", /\.md$/),
    ...packages().map((home) => `${home}/README.md`),
  ];
}

export function blocksIn(text: string): { language: string; code: string }[] {
  return [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));
}

/** The `@example` parts of a source file's doc comments, as fenced blocks. */
function examplesInComments(source: string): string {
  const comments = [...source.matchAll(/\/\*\*.*?\*\//gs)].map(([comment]) =>
    comment.replace(/\s*\*\/$/, "").replace(/^ *\* ?/gm, ""),
  );
  return comments
    .flatMap((comment) => [...comment.matchAll(/@example *\n?(.*?)(?=^@\w+ |$(?![^]))/gms)])
    .map(([, body]) => (body.includes("```") ? body : `\`\`\`ts\n${body}\n\`\`\``))
    .join("\n");
}

function wordsOf(line: string): string[] {
  const words = line.replace(/ (#|>|\|) .*/, "").match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

function examplesOf(source: string, text: string): Examples {
  const files = new Map<string, string>();
  const outputs = new Map<Step, string[]>();
  const steps: Step[] = [];
  blocksIn(text).forEach(({ language, code }, k) => {
    const name = /^(?:\/\/|#) ([\w-]+\.\w+)\n/.exec(code)?.[1];
    const file = name ?? `example-${k + 1}.${language}`;
    // A CSV or JSON file has no comments, so it is saved without the line that names it.
    files.set(file, name && /\.(csv|json)$/.test(name) ? code.slice(code.indexOf("\n") + 1) : code);
    if (language === "ts") steps.push(file);
    if (language === "sh")
      steps.push(...[...code.replaceAll("\\\n", " ").matchAll(COMMAND)].map(([, line]) => wordsOf(line)));
    if (language === "console")
      outputs.set(
        steps[steps.length - 1],
        code.split("\n").filter((line) => line !== "..."),
      );
  });
  return { source, files, steps, outputs };
}

export const sources = (): string[] => packages().flatMap((home) => filesIn(`${home}/src`, /\.ts$/));

export function allExamples(): Examples[] {
  return [
    ...pages().map((page) => examplesOf(page, read(page))),
    ...sources().map((file) => examplesOf(file, examplesInComments(read(file)))),
  ].filter(({ steps }) => steps.length > 0);
}
