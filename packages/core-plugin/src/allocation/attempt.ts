import { isTailfolioError } from "../errors.js";
import type { Note } from "../findings.js";
import type { AllocationRequest } from "./request.js";

/** One of several tries at a request, of which only the one that is kept may speak. */
export interface Attempt<Result> {
  readonly result: Result;
  /** Passes on its notes, and gives the result. */
  keep(): Result;
}

export async function attempt<Result>(
  request: AllocationRequest,
  solve: (request: AllocationRequest) => Promise<Result>,
): Promise<Attempt<Result>> {
  const { context } = request;
  const notes: Parameters<Note>[] = [];
  const note: Note = (...given) => void notes.push(given);
  const result = await solve({ ...request, context: { ...context, note } });
  const keep = (): Result => {
    for (const given of notes) context.note(...given);
    return result;
  };
  return { result, keep };
}

/** For `catch`: gives `undefined` where no portfolio meets the limits, and throws any other failure on. */
export function unlessInfeasible(error: unknown): undefined {
  if (isTailfolioError(error) && error.kind === "infeasible") return undefined;
  throw error;
}
