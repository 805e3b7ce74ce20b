// The server answers from a fixed table, so no address can reach the disk.
import { InputError, messageOf } from "@tailfolio/core-plugin";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { type IncomingMessage, type ServerResponse, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import type { Given } from "../given.js";
import { bundlePlugin } from "./bundle-plugin.js";

export interface WorkbenchOptions {
  /** Paths of files of prices or returns to start with. */
  readonly files?: readonly string[];
  /** By the name to show in commands, the path or file URL of each plugin's module. */
  readonly plugins?: Readonly<Record<string, string>>;
  /** 0 takes a free one. Default 4517, or a free one if that is taken. A browser keeps work apart for each port. */
  readonly port?: number;
}

export interface Workbench {
  readonly url: string;
  close(): Promise<void>;
}

interface Resource {
  readonly type: string;
  readonly body: Uint8Array;
  compressed?: Uint8Array;
}

const USUAL_PORT = 4517;
const LOOPBACK = "127.0.0.1";
const BYTES = "application/octet-stream";
const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
};

/** The browser itself then lets the page and its workers talk to this server alone, and lets no other site read it. */
const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; connect-src 'self'; " +
    "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "no-store",
};

const built = (name: string): string => fileURLToPath(new URL(`../app/${name}`, import.meta.url));

/** The workbench as one HTML file, which works from disk with no server and no network. */
export const offlinePagePath = (): string => built("workbench.html");

function readGiven(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "ENOENT" ? "there is no such file" : messageOf(error);
    throw new InputError(`Cannot read ${path}: ${cause}.`, { cause: error });
  }
}

async function resourcesOf({ files = [], plugins = {} }: WorkbenchOptions): Promise<Map<string, Resource>> {
  const resources = new Map<string, Resource>();
  const add = (url: string, type: string, body: Uint8Array): string => (resources.set(`/${url}`, { type, body }), url);
  for (const name of readdirSync(built("served")))
    add(name === "index.html" ? "" : name, TYPES[extname(name)] ?? BYTES, readFileSync(join(built("served"), name)));
  const listed = files.map((path, k) => ({ name: basename(path), url: add(`files/${k}`, BYTES, readGiven(path)) }));
  const modules = Object.entries(plugins).map(async ([name, module], k) => ({
    name,
    url: add(`plugins/${k}.js`, TYPES[".js"], await bundlePlugin(name, module)),
  }));
  const given: Given = { run: randomUUID(), files: listed, plugins: await Promise.all(modules) };
  add("given.json", "application/json", Buffer.from(JSON.stringify(given)));
  return resources;
}

function answer(resources: Map<string, Resource>, request: IncomingMessage, response: ServerResponse): void {
  const refuse = (status: number, why: string): void =>
    void response.writeHead(status, { ...HEADERS, "Content-Type": TYPES[".txt"] }).end(`${why}\n`);
  // Another site's name can be made to point at this machine, and its pages could then read the files.
  const hosts = [LOOPBACK, "localhost"].map((host) => new URL(`http://${host}:${request.socket.localPort}`).host);
  if (!hosts.includes(request.headers.host?.toLowerCase() ?? ""))
    return refuse(403, `Open the workbench at http://${hosts[0]}/.`);
  if (request.method !== "GET" && request.method !== "HEAD") return refuse(405, "The workbench takes no data.");
  const resource = resources.get((request.url ?? "").split("?")[0]);
  if (!resource) return refuse(404, "There is nothing at this address.");
  const compress = resource.type !== BYTES && /\bgzip\b/.test(String(request.headers["accept-encoding"]));
  const body = compress ? (resource.compressed ??= gzipSync(resource.body)) : resource.body;
  response
    .writeHead(200, {
      ...HEADERS,
      "Content-Type": resource.type,
      "Content-Length": body.length,
      ...(compress && { "Content-Encoding": "gzip" }),
    })
    .end(body);
}

/**
 * Serves the workbench, and the given files, to this machine alone.
 * @throws InputError if a file cannot be read, a plugin cannot run in a browser, or the port is taken.
 * @example
 * ```ts
 * import { serveWorkbench } from "@tailfolio/workbench/node";
 *
 * const workbench = await serveWorkbench({ files: ["prices.csv"], port: 0 });
 * console.log(workbench.url);
 * await workbench.close();
 * ```
 */
export async function serveWorkbench(options: WorkbenchOptions = {}): Promise<Workbench> {
  const { port = USUAL_PORT } = options;
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new InputError(`The port cannot be ${port}. Give a whole number up to 65535, or 0 for a free one.`);
  const resources = await resourcesOf(options);
  const server = createServer((request, response) => answer(resources, request, response));
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    if (options.port !== undefined)
      throw new InputError(`Cannot listen on port ${port}: ${messageOf(error)}. Choose another, or 0 for a free one.`, {
        cause: error,
      });
    await once(server.listen(0, LOOPBACK), "listening");
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
