// The page's questions, and which parts of the work each depends on.
import { computed, signal } from "@preact/signals";
import type { Book } from "@tailfolio/data";
import type { Detail, Progress } from "@tailfolio/portfolio";
import { proxy } from "comlink";
import type { Answer } from "../engine/answer.js";
import type { ChoiceAnswer, Reading, RiskAnswer } from "../engine/engine.js";
import { type Work, filesFor, textOf } from "../work.js";
import { Job, type Step } from "./job.js";
import { type Tab, tab, work } from "./state.js";
import { lanes } from "./workers.js";

const marketOf = ({ files, reading }: Work): unknown => [files.filter(({ use }) => use !== "holdings"), reading];
const accountOf = (given: Work): unknown => [given.account, filesFor(given, "holdings")];
const limitsOf = ({ limits, limitRows }: Work): unknown => [limits, limitRows];
const keyOf = (given: Work, ...parts: readonly unknown[]): string => textOf([marketOf(given), parts]);

const riskKey = (given: Work): string =>
  keyOf(given, given.risk, accountOf(given), given.checksLimits && limitsOf(given));
const studyKey = (given: Work): string =>
  keyOf(given, given.study, limitsOf(given), given.estimators, given.objectives);

/** The request whose VaR is to be tested on the past, which takes too long to do after every edit. */
const tested = signal("");

export const reading = new Job<Reading>(lanes.data, keyOf);
export const statements = new Job<Map<string, Book["positions"]>>(lanes.data, (given) =>
  keyOf(given, filesFor(given, "holdings"), given.account.options?.holdingsColumns),
);
export const risk = new Job<RiskAnswer>(lanes.risk, (given) => `${riskKey(given)} ${riskKey(given) === tested.value}`);
export const choice = new Job<ChoiceAnswer>(lanes.choice, (given) =>
  keyOf(given, given.choice, limitsOf(given), accountOf(given), given.point),
);
export const studyCheck = new Job<true>(lanes.data, studyKey);
export const study = new Job<Answer>(lanes.study, studyKey);
export const progress = signal<Progress | undefined>(undefined);

const riskWith =
  (...detail: Detail[]): Step<RiskAnswer> =>
  (engine, given) =>
    engine.risk(given, ["distribution", "crises", ...detail]);

let fittedModel = "";

/** The figures come first, and the fan, which needs paths of its own, after them. */
function riskSteps(): Step<RiskAnswer>[] {
  if (riskKey(work.value) === tested.value) return [riskWith("fan", "record", "dependence")];
  const model = keyOf(work.value, work.value.risk);
  const isFitted = model === fittedModel;
  fittedModel = model;
  return isFitted ? [riskWith("fan")] : [riskWith(), riskWith("fan")];
}

export const testOnThePast = (): void => void (tested.value = riskKey(work.value));

export function runStudy(): Promise<void> {
  progress.value = undefined;
  const onProgress = proxy((made: Progress) => void (progress.value = made));
  return study.run([(engine, given) => engine.study(given, onProgress)]);
}

export function startJobs(): void {
  const hasFiles = computed(() => work.value.files.length > 0);
  const on =
    (...tabs: Tab[]) =>
    (): boolean =>
      hasFiles.value && tabs.includes(tab.value);
  // Figures of files that have all gone would be of no use, even dimmed.
  let before: readonly string[] = [];
  work.subscribe(({ files }) => {
    const isOther = before.length > 0 && !files.some(({ id }) => before.includes(id));
    before = files.map(({ id }) => id);
    if (!isOther) return;
    if (study.isBusy) study.cancel();
    for (const job of [reading, statements, risk, choice, studyCheck, study]) job.clear();
  });
  reading.follow(
    () => hasFiles.value,
    () => [(engine, given) => engine.read(given)],
  );
  statements.follow(
    () => filesFor(work.value, "holdings").length > 0,
    () => [(engine, given) => engine.statements(given)],
  );
  risk.follow(on("data", "risk"), riskSteps);
  choice.follow(on("choice"), () => [(engine, given) => engine.choose(given)]);
  studyCheck.follow(on("study"), () => [(engine, given) => engine.checkStudy(given)]);
}
