import { spawn } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../testing/free-port.js";
import { shell } from "./shell.js";

/** A Verdaccio on loopback with no uplink: it serves only what is published to it. */
export async function startRegistry(clone, scratch) {
  const address = `127.0.0.1:${await freePort()}`;
  const config = {
    storage: join(scratch, "storage"),
    web: { enable: false },
    packages: { "**": { access: "$all", publish: "$all" } },
    log: { type: "stdout", level: "error" },
  };
  const path = join(scratch, "verdaccio.yaml");
  writeFileSync(path, JSON.stringify(config));
  const program = join(clone, "tools/release/node_modules/verdaccio/bin/verdaccio");
  const server = spawn(process.execPath, [program, "--config", path, "--listen", address], { stdio: "inherit" });
  const url = `http://${address}/`;
  for (let attempt = 0; attempt < 300 && server.exitCode === null; attempt++) {
    if (
      await fetch(`${url}-/ping`).then(
        ({ ok }) => ok,
        () => false,
      )
    )
      return { url, stop: () => server.kill() };
    await sleep(200);
  }
  server.kill();
  throw new Error("Verdaccio did not start.");
}

export async function publish(clone, url) {
  writeFileSync(
    join(clone, ".npmrc"),
    `registry=${url}\n@tailfolio:registry=${url}\n${url.replace("http:", "")}:_authToken=rehearsal\n`,
  );
  const run = shell(clone, { npm_config_registry: url, NPM_CONFIG_REGISTRY: url });
  // Results record their versions, so the code is built again after versioning. The declarations do not change.
  await run("node_modules/.bin/changeset", "version");
  await run("node_modules/.bin/nx", "run-many", "--target", "build");
  await run("node_modules/.bin/changeset", "publish", "--no-git-tag");
  rmSync(join(clone, ".npmrc"));
}
