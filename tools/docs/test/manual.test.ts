// The manual's examples are compiled and run by `npm run examples` and by the rehearsal of a release.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { root } from "../../bootstrap/workspace.js";
import { allExamples, blocksIn, pages, read, sources } from "../examples.js";

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );

describe.each(pages())("%s", (page) => {
  const text = read(page);
  const languages = blocksIn(text).map(({ language }) => language);

  it("links only to files and headings that exist", () => {
    const links = [...text.replace(/^```.*?^```/gms, "").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
    const broken = links.filter(([, path, anchor]) => {
      const target = path === "" ? page : join(dirname(page), path);
      return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it("has its code in TypeScript, so that it is checked", () => {
    expect(languages).not.toContain("js");
    if (page.startsWith("packages/")) expect(languages).toContain("ts");
  });
});

it("finds the examples in doc comments", () => {
  const { files } = allExamples().find(({ source }) => source.endsWith("portfolio/src/optimize/optimize.ts"));
  expect([...files.values()]).toEqual([expect.stringMatching(/^import .*await optimize\(.*;\n$/s)]);
});

it("the plugin guide shows the generator's files, within their promised lengths", () => {
  for (const [name, most] of [
    ["estimator.ts", 39],
    ["objective.ts", 19],
  ]) {
    const code = read(`tools/create-plugin/template/${name}`);
    expect(read("docs/plugins.md")).toContain(code);
    expect(code.trim().split("\n").length).toBeLessThanOrEqual(most);
  }
});

it("every code of a finding is a heading of its page, and no library names a flag in a message", () => {
  const codes = sources().flatMap((file) => [...read(file).matchAll(/(?:code: |info\()"([a-z-]+)"/g)]);
  const headings = [...anchorsOf("docs/notes.md"), "custom"];
  expect([...new Set(codes.map(([, code]) => code))].filter((code) => !headings.includes(code))).toEqual([]);
  // These write command lines.
  const libraries = sources().filter(
    (file) => !/^packages\/(cli|workbench)\/|(arguments|html\/record)\.ts$/.test(file),
  );
  const codeOf = (file) => read(file).replace(/\/\*.*?\*\/|^\s*\/\/[^\n]*/gms, "");
  expect(libraries.filter((file) => /\w --[a-z]{2}|\(--(?!\w+\))[a-z]{2}/.test(codeOf(file)))).toEqual([]);
});

it("the reference is current", async () => {
  const { reference } = await import("../reference.js");
  expect(read("docs/reference.md"), 'Run "npm run reference".').toBe(await reference());
});
