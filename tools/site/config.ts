// VitePress's settings. The sidebar is the README's table of the manual, so the two cannot differ.
import { readFileSync } from "node:fs";
import { type DefaultTheme, defineConfig } from "vitepress";

function sidebar(): DefaultTheme.SidebarItem[] {
  const manual = readFileSync(new URL("../index.md", import.meta.url), "utf8").split("\n## Manual\n")[1];
  return [...manual.matchAll(/^\| ([^|]+?) +\| (.*\]\(.*) \|$/gm)].map(([, text, cell]) => ({
    text,
    items: [...cell.matchAll(/\[([^\]]+)\]\(([^)]+)\.md\)/g)].map(([, title, path]) => ({
      text: title[0].toUpperCase() + title.slice(1),
      link: `/${path}`,
    })),
  }));
}

export default defineConfig({
  title: "Tailfolio",
  description: "Portfolio risk forecasting, optimisation and backtesting in TypeScript",
  base: process.env.SITE_BASE ?? "/",
  // The pages are plain Markdown, in which <file> is text.
  markdown: { html: false, attrs: { disable: true } },
  ignoreDeadLinks: [/^https?:\/\/(localhost|127\.0\.0\.1)/],
  themeConfig: {
    search: { provider: "local" },
    outline: [2, 3],
    nav: [
      { text: "API reference", link: "/api/index.html", target: "_self" },
      { text: "Workbench", link: "/workbench.html", target: "_self" },
    ],
    sidebar: sidebar(),
  },
});
