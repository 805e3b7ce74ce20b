import { dependsOnHoldings } from "@tailfolio/core-plugin/engine";
import { digest } from "../digest.js";
import type { BlockStore, Checkpoints } from "./checkpoints.js";
import { type Executor, type Session, type Work, inline } from "./executor.js";
import type { Block, Job } from "./job.js";
import type { Plan } from "./plan.js";
import { carriesOver } from "./strategy-walk.js";

export interface Progress {
  /** Counted in rebalances of one estimator. A split of the cross-validation counts as one. */
  readonly done: number;
  readonly total: number;
  /** How many of those done came from checkpoints. */
  readonly resumed: number;
}

/** How a study is run. Its result does not depend on these. */
export interface Control {
  /** Where the work runs; this thread by default. */
  readonly executor?: Executor;
  readonly checkpoints?: Checkpoints;
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
}

/** Within a block, progress is told no more often than this. */
const PROGRESS_MS = 250;

/** Runs every block of every group, and returns them in order. */
export async function runBlocks(plan: Plan, work: Work, control: Control): Promise<Block[][]> {
  const { executor = inline(), signal, onProgress } = control;
  signal?.throwIfAborted();
  if (plan.groups.length === 0) return [];
  const progress = { done: 0, total: plan.groups.length * plan.schedule.length, resumed: 0 };
  let told = performance.now();
  const store = await control.checkpoints?.open(work);
  const session = await executor.open(work);
  const run = async (job: Job, counts: boolean): Promise<Block> => {
    const size = job.end - job.first;
    let counted = 0;
    const count = (done: number): void => {
      if (!counts || done <= counted) return;
      progress.done += done - counted;
      [counted, told] = [done, performance.now()];
      onProgress?.({ ...progress });
    };
    const { block, resumed } = await loadOrRun(job, session, store, (done) => {
      if (done < size && performance.now() - told > PROGRESS_MS) count(done);
    });
    if (resumed && counts) progress.resumed += size;
    count(size);
    return block;
  };
  const listening = new AbortController();
  const aborted = new Promise<never>((_, reject) => {
    signal?.addEventListener("abort", () => reject(signal.reason), { signal: listening.signal });
  });
  aborted.catch(() => undefined);
  try {
    signal?.throwIfAborted();
    onProgress?.({ ...progress });
    return await Promise.race([Promise.all(plan.groups.map((_, group) => runGroup(plan, group, run))), aborted]);
  } finally {
    listening.abort();
    await session.close();
  }
}

async function loadOrRun(
  job: Job,
  session: Session,
  store: BlockStore | undefined,
  onRebalance: (done: number) => void,
): Promise<{ block: Block; resumed: boolean }> {
  const key = store ? digest(JSON.stringify(job)) : "";
  const saved = await store?.load(key);
  if (saved) return { block: saved, resumed: true };
  const block = await session.run(job, onRebalance);
  await store?.save(key, block);
  return { block, resumed: false };
}

/**
 * Blocks that depend on the holdings run in order. All others run at once, as if arriving in cash, which is forgotten
 * at their first trade. One that starts with a fallback runs again once its true holdings are known.
 */
function runGroup(plan: Plan, group: number, run: (job: Job, counts: boolean) => Promise<Block>): Promise<Block[]> {
  const { blockSize, refit, varForecasts, costAware, delay, band } = plan.settings;
  const { members } = plan.groups[group];
  const length = refit * Math.ceil(blockSize / refit);
  const tradesOffSchedule = Boolean(delay) || band !== undefined || members.some(({ targets }) => targets);
  const inOrder =
    Boolean(costAware) ||
    (varForecasts && tradesOffSchedule) ||
    members.some(({ limits, models }) => dependsOnHoldings(limits) || models.policy?.needsHoldings);
  const runAfter = async (job: Job, earlier?: Promise<Block>): Promise<Block> => {
    if (!earlier) return run(job, true);
    const guess = inOrder ? undefined : await run(job, true);
    const keeping = guess?.strategies.map(({ decisions }) => decisions[0]?.status === "fallback");
    if (guess && !(varForecasts && keeping?.includes(true))) return guess;
    const { strategies } = await earlier;
    const holdings = strategies.map((strategy) => strategy.holdings);
    const carried = carriesOver(plan.settings) ? strategies.flatMap((strategy) => strategy.carried ?? []) : undefined;
    const wrong = keeping?.some((keeps, k) => keeps && holdings[k].some((weight) => weight !== 0));
    return guess && !wrong ? guess : run({ ...job, holdings, carried }, inOrder);
  };
  const blocks: Promise<Block>[] = [];
  for (let first = 0; first < plan.schedule.length; first += length) {
    blocks.push(runAfter({ group, first, end: Math.min(first + length, plan.schedule.length) }, blocks.at(-1)));
  }
  return Promise.all(blocks);
}
