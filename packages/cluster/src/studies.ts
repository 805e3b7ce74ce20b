import { type Executor, type Session, type Work, receiveShipment } from "@tailfolio/backtest";
import { InputError, type Plugin } from "@tailfolio/core-plugin";
import { type Connection, ignore } from "./connection.js";
import { type Versions, studyKey, unpackShipment, unpackVersions, versionsOf } from "./protocol.js";

/** The studies that a worker has open. Each is fetched once, and kept for as long as Redis has it. */
export class OpenStudies {
  readonly #sessions = new Map<string, Promise<Session | undefined>>();
  readonly #versions: ReadonlyMap<string, string>;

  constructor(
    private readonly redis: Connection,
    private readonly plugins: readonly Plugin[],
    private readonly executor: Executor,
    private readonly log: (message: string) => void,
  ) {
    this.#versions = new Map(versionsOf(plugins));
  }

  /** Absent if the study is over. */
  async get(study: string): Promise<Session | undefined> {
    if (!this.#sessions.has(study)) this.#sessions.set(study, this.#open(study));
    const session = await this.#sessions.get(study);
    if (!session) this.#sessions.delete(study);
    return session;
  }

  has(study: string): boolean {
    return this.#sessions.has(study);
  }

  /** Ends the threads of the studies that are over, even in the middle of a block. */
  async closeFinished(): Promise<void> {
    for (const study of [...this.#sessions.keys()])
      if (!(await this.redis.exists(studyKey(study)))) await this.#close(study);
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.#sessions.keys()].map((study) => this.#close(study)));
  }

  async #close(study: string): Promise<void> {
    const opening = this.#sessions.get(study);
    this.#sessions.delete(study);
    await opening?.then((session) => session?.close(), ignore);
  }

  async #open(study: string): Promise<Session | undefined> {
    const fields = await this.redis.hgetallBuffer(studyKey(study));
    if (!fields.versions) return undefined;
    const plugins = this.#pluginsFor(unpackVersions(fields));
    const shipment = unpackShipment(fields);
    const { assets, dates } = shipment.market.returns;
    const work: Work = { shipment, plugins, fingerprint: study, runHere: receiveShipment(shipment, plugins) };
    this.log(`Joined a study of ${assets.length} assets and ${dates.length} periods.`);
    return this.executor.open(work);
  }

  /** The worker's own plugins, in the study's order. A name in a study selects among them, and loads nothing. */
  #pluginsFor(wanted: Versions): Plugin[] {
    for (const [name, version] of wanted) {
      const own = this.#versions.get(name);
      if (own === undefined)
        throw new InputError(`It lacks the plugin "${name}". Start every worker with it.`, {
          code: "worker-differs",
          options: ["plugin"],
        });
      if (own !== version)
        throw new InputError(
          `It has ${name} ${own}, but the study has ${version}. Install the same on every machine, and restart the workers.`,
          { code: "worker-differs" },
        );
    }
    return wanted.flatMap(([name]) => this.plugins.find((plugin) => plugin.name === name) ?? []);
  }
}
