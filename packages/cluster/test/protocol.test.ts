import { runtime } from "@tailfolio/backtest";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { once } from "node:events";
import { createServer } from "node:tls";
import { expect, it, onTestFinished } from "vitest";
import { connect, parseAddress } from "../src/connection.js";
import { packStudy, unpackShipment, versionsOf } from "../src/protocol.js";
import { OpenStudies } from "../src/studies.js";

const returns = { ...sampleReturns(9, 2), side: { factors: sampleReturns(9, 3) } };
returns.side.factors.values.data[0] = NaN;
const shipment = { market: { returns, riskFree: new Float64Array(9) }, plan: { groups: [] } };

it("a study arrives with every bit of its side data", () => {
  expect(unpackShipment(packStudy(shipment, []))).toEqual(shipment);
});

it("a worker refuses a study from another runtime", async () => {
  const versions = versionsOf([]).map(([name, version]) => [name, version === runtime() ? "Node 3" : version]);
  const redis = { hgetallBuffer: async () => packStudy(shipment, versions) };
  await expect(new OpenStudies(redis, []).get("study")).rejects.toThrow(`${runtime()}, but the study has Node 3`);
});

it("rediss:// tells the server which name it wants, unless that is an IP address", async () => {
  const names = [];
  const server = createServer({ SNICallback: (name, done) => (names.push(name), done(new Error("No certificate"))) });
  await once(server.listen(0, "localhost"), "listening");
  onTestFinished(() => void server.close());
  await expect(connect(parseAddress({ url: `rediss://localhost:${server.address().port}` }))).rejects.toThrow(
    "Cannot reach",
  );
  expect(names).toEqual(["localhost"]);
  expect(parseAddress({ url: "rediss://[::1]" }).options.tls.servername).toBeUndefined();
});
