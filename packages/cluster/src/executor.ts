import type { Executor } from "@tailfolio/backtest";
import { InputError } from "@tailfolio/core-plugin";
import { type RedisAddress, connect, ignore, parseAddress } from "./connection.js";
import { QUEUE, packStudy, versionsOf } from "./protocol.js";
import { Submission } from "./submission.js";

export interface ClusterOptions extends RedisAddress {
  /** How long a study goes on without any worker, or without Redis, before it fails. Default 10. */
  readonly waitSeconds?: number;
  /** Told when workers come and go. */
  readonly log?: (message: string) => void;
}

/** Runs a study's blocks on the workers that listen to a Redis server. */
export function cluster({ waitSeconds = 10, log = ignore, ...address }: ClusterOptions): Executor {
  const server = parseAddress(address);
  if (!(waitSeconds > 0))
    throw new InputError(`The wait cannot be ${waitSeconds} seconds. Give a number above 0.`, {
      code: "bad-option",
      options: ["redisWait"],
    });
  return {
    async open({ shipment, plugins }) {
      if (!shipment)
        throw new InputError(
          "Workers load models by name, so each model must come from a plugin, with plain options.",
          { code: "unnamed-model" },
        );
      const fields = packStudy(shipment, versionsOf(plugins));
      const { Queue } = await import("bullmq");
      const redis = await connect(server);
      const queue = new Queue(QUEUE.name, {
        prefix: QUEUE.prefix,
        connection: redis,
        defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      });
      return new Submission({ redis, queue, fields, server: server.name, waitSeconds, log });
    },
  };
}
