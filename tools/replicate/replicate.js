// Prints a paper's tables beside ours as Markdown, and draws its figures: npm run replicate -- PAPER --data FOLDER [--out FOLDER] [--quick]
// Each papers/PAPER.js exports `async ({ folder, quick, draw }) => void`. With --quick it runs a small part, to prove that it runs.
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { figuresOf } from "./figures.ts";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: "string" },
    out: { type: "string", default: ".cache/figures" },
    quick: { type: "boolean", default: false },
  },
});
const papers = readdirSync(new URL("papers", import.meta.url)).flatMap((name) => /^(.+)\.js$/.exec(name)?.[1] ?? []);
const chosen = positionals[0] === "all" ? papers : positionals;
if (!flags.data || chosen.length === 0 || chosen.some((paper) => !papers.includes(paper))) {
  console.error(
    `Usage: npm run replicate -- PAPER --data FOLDER [--out FOLDER] [--quick]\nPAPER is one of ${papers.join(", ")}, or all.`,
  );
  process.exit(2);
}
for (const paper of chosen) {
  const { default: replicate } = await import(`./papers/${paper}.js`);
  const [folder, out] = [flags.data, flags.out].map((path) => resolve(process.env.INIT_CWD ?? ".", path));
  await replicate({ folder, quick: flags.quick, draw: figuresOf(out, paper) });
}
