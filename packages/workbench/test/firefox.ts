// Firefox as it is installed, driven over WebDriver BiDi. Playwright needs commands that its long-term release lacks.
import { spawn } from "node:child_process";
import { on, once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { WebSocket } from "ws";

export async function startFirefox(path) {
  const profile = mkdtempSync(join(tmpdir(), "tailfolio-firefox-"));
  const flags = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"];
  const child = spawn(path, flags, { stdio: ["ignore", "ignore", "pipe"], env: { ...process.env, HOME: profile } });
  const exited = once(child, "exit");
  let [printed, address] = ["", undefined];
  for await (const [chunk] of on(child.stderr, "data", { close: ["close"] }))
    if ((address = /ws:\/\/127\.0\.0\.1:\d+(?=\s)/.exec((printed += chunk))?.[0])) break;
  if (!address) throw new Error(`Firefox did not start: ${printed}`);
  const socket = new WebSocket(`${address}/session`);
  await once(socket, "open");

  const [waiting, faults] = [new Map(), []];
  socket.on("message", (text) => {
    const message = JSON.parse(String(text));
    if (message.params?.level === "error") faults.push(message.params.text);
    waiting.get(message.id)?.(message);
  });
  const send = async (method, params = {}) => {
    const id = waiting.size + 1;
    socket.send(JSON.stringify({ id, method, params }));
    const { result, message } = await new Promise<{ result; message }>((resolve) => waiting.set(id, resolve));
    if (!result || result.exceptionDetails) throw new Error(`${method}: ${message ?? result.exceptionDetails.text}`);
    return result;
  };
  await send("session.new", { capabilities: {} });
  await send("session.subscribe", { events: ["log.entryAdded"] });
  const { context } = await send("browsingContext.create", { type: "tab" });
  await send("browsingContext.setViewport", { context, viewport: { width: 1280, height: 900 } });

  /** Calls a function in the page. Its arguments and its result pass as JSON. */
  const run = async (action, ...given) => {
    const expression = `(async () => JSON.stringify((await (${action})(...${JSON.stringify(given)})) ?? null))()`;
    return JSON.parse(
      (await send("script.evaluate", { expression, target: { context }, awaitPromise: true })).result.value,
    );
  };
  return {
    ...{ faults, run, send, context },
    goTo: (url) => send("browsingContext.navigate", { context, url, wait: "complete" }),
    reload: () => send("browsingContext.reload", { context, wait: "complete" }),
    async close() {
      socket.terminate();
      child.kill();
      await exited;
      rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
