// What a browser is given: the installed workbench, and the manual's site.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { preview } from "vite";
import { type Check, type Place, inChromium } from "./project.ts";
import { shell } from "./shell.js";

export async function assertServesWorkbench(place: Place): Promise<void> {
  const launcher = join(place.folder, "node_modules/.bin/tailfolio");
  const server = spawn(launcher, ["ui", "--port", "0", "--no-open"], { stdio: ["ignore", "pipe", "ignore"] });
  try {
    const [printed] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
    assert.match(String(printed), /^http:\/\/127\.0\.0\.1:\d+\/\n$/);
    await inChromium(place, async (page) => {
      page.setDefaultTimeout(120_000);
      await page.goto(String(printed).trim());
      await page.getByRole("button", { name: "Use the simulated market" }).click();
      await page.getByText(/chance of losing more than/).waitFor();
    });
  } finally {
    server.kill();
  }
}

export const siteCheck: Check = {
  title: "the manual builds into a site with search and an API reference",
  async run(place) {
    const { clone } = place;
    const site = join(clone, "site");
    await shell(clone)("node", "--import", "./tools/bootstrap/typescript.js", "tools/site/build-site.ts");
    assert.ok(readdirSync(join(site, "api/functions")).some((name) => name.endsWith(".optimize.html")));
    assert.ok(existsSync(join(site, "workbench.html")));
    const listening = { host: "127.0.0.1", port: 0 };
    const server = await preview({
      root: place.folder,
      configFile: false,
      build: { outDir: site },
      preview: listening,
    });
    try {
      await inChromium(place, async (page) => {
        await page.goto(server.resolvedUrls?.local[0] as string, { waitUntil: "networkidle" });
        await page.getByRole("button", { name: "Search" }).click();
        await page.getByPlaceholder("Search").fill("lehman");
        await page.locator('.results a[href*="/docs/risk"]').first().waitFor();
      });
    } finally {
      await server.close();
    }
  },
};
