import { dependsOnHoldings } from "@tailfolio/core-plugin";
import { digest } from "../digest.js";
import type { Study } from "../study/study.js";
import type { BlockStore } from "./checkpoints.js";
import { type Session, type Work, inline } from "./executor.js";
import type { Block, Job } from "./job.js";
import type { Plan } from "./plan.js";

type Control = Pick<Study, "executor" | "checkpoints" | "onProgress" | "signal">;

/** Runs every block of every group, and returns them in order. */
export async function runBlocks(plan: Plan, work: Work, control: Control): Promise<Block[][]> {
  const { executor = inline(), signal, onProgress } = control;
  signal?.throwIfAborted();
  const store = await control.checkpoints?.open(work);
  const session = await executor.open(work);
  const progress = { done: 0, total: plan.groups.length * plan.schedule.length, resumed: 0 };
  const run = async (job: Job, counts: boolean): Promise<Block> => {
    const { block, resumed } = await loadOrRun(job, session, store);
    if (!counts) return block;
    progress.done += job.end - job.first;
    if (resumed) progress.resumed += job.end - job.first;
    onProgress?.({ ...progress });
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

async function loadOrRun(job: Job, session: Session, store?: BlockStore): Promise<{ block: Block; resumed: boolean }> {
  const key = store ? digest(JSON.stringify(job)) : "";
  const saved = await store?.load(key);
  if (saved) return { block: saved, resumed: true };
  const block = await session.run(job);
  await store?.save(key, block);
  return { block, resumed: false };
}

/**
 * Blocks whose decisions depend on the holdings run in order. All others run at once, as if arriving in cash, which
 * is forgotten at their first trade. One that starts with a fallback runs again once its true holdings are known.
 */
function runGroup(plan: Plan, group: number, run: (job: Job, counts: boolean) => Promise<Block>): Promise<Block[]> {
  const { blockSize, refit, varForecasts } = plan.settings;
  const length = refit * Math.ceil(blockSize / refit);
  const inOrder = plan.groups[group].members.some(({ limits }) => dependsOnHoldings(limits));
  const runAfter = async (job: Job, earlier?: Promise<Block>): Promise<Block> => {
    if (!earlier) return run(job, true);
    const guess = inOrder ? undefined : await run(job, true);
    const keeping = guess?.strategies.map(({ decisions }) => decisions[0].status === "fallback");
    if (guess && !(varForecasts && keeping?.includes(true))) return guess;
    const holdings = (await earlier).strategies.map((strategy) => strategy.holdings);
    const wrong = keeping?.some((keeps, k) => keeps && holdings[k].some((weight) => weight !== 0));
    return guess && !wrong ? guess : run({ ...job, holdings }, inOrder);
  };
  const blocks: Promise<Block>[] = [];
  for (let first = 0; first < plan.schedule.length; first += length) {
    blocks.push(runAfter({ group, first, end: Math.min(first + length, plan.schedule.length) }, blocks.at(-1)));
  }
  return Promise.all(blocks);
}
