import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { freePort } from "./free-port.js";

/** A Redis server of the caller's own, on loopback, that keeps nothing on disk. */
export async function startRedis(program, { port, password, more = [] } = {}) {
  port ??= await freePort();
  const flags = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dir", tmpdir()];
  const child = spawn(program, [...flags, ...more, ...(password ? ["--requirepass", password] : [])]);
  const exited = once(child, "exit");
  let output = "";
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (text) => (output += text).includes("Ready to accept") && resolve());
    exited.then(() => reject(new Error(`redis-server did not start:\n${output}`)), reject);
  });
  return {
    port,
    url: `redis://${password ? `:${encodeURIComponent(password)}@` : ""}127.0.0.1:${port}`,
    /** The processor time that it has used. Linux only. */
    seconds: () => Number(readFileSync(`/proc/${child.pid}/schedstat`, "utf8").split(" ")[0]) / 1e9,
    async stop() {
      child.kill("SIGKILL");
      await exited;
    },
  };
}
