import type { VNode } from "preact";
import { counted, wordingOf } from "../wording.js";
import { type Choice, choose } from "../work.js";
import { Report } from "./answer.js";
import { RemoveButton } from "./controls.js";
import { ModelField, Settings } from "./fields.js";
import { progress, runStudy, study, studyCheck } from "./jobs.js";
import { Journey } from "./journey.js";
import { Limits } from "./limits.js";
import { ErrorAt } from "./remarks.js";
import { catalogue, change, work } from "./state.js";

function Models({ role }: { role: "estimator" | "objective" }): VNode {
  const key = `${role}s` as const;
  const choices = work.value[key];
  const set = (next: readonly Choice[]): void => change({ [key]: next });
  const unused = catalogue.value?.models[role].find(({ name }) => !choices.some((choice) => choice.name === name));
  return (
    <fieldset id={key}>
      <legend>{wordingOf(key).label}</legend>
      <ul class="models">
        {choices.map((choice, k) => (
          <li class="listed" key={k}>
            <ModelField
              field={`${key}.${k}`}
              label={`${wordingOf(role).label} ${k + 1}`}
              role={role}
              choice={choice}
              onChange={(next) => set(choices.with(k, next))}
            />
            <RemoveButton label={`Remove ${role} ${k + 1}`} onRemove={() => set(choices.toSpliced(k, 1))} />
          </li>
        ))}
      </ul>
      <ErrorAt field={key} />
      <button
        type="button"
        class="button"
        disabled={!unused}
        onClick={() => set([...choices, choose(unused?.name ?? "")])}
      >
        Add an {role}
      </button>
    </fieldset>
  );
}

function Controls(): VNode {
  const made = progress.value;
  const count = work.value.estimators.length * work.value.objectives.length;
  return (
    <>
      <button
        type="button"
        class={study.isBusy ? "button" : "button primary"}
        onClick={() => (study.isBusy ? study.cancel() : void runStudy())}
      >
        {study.isBusy ? "Cancel" : "Run the study"}
      </button>
      {study.isBusy ? (
        <>
          <progress aria-label="Progress of the study" max={made?.total} value={made?.done} />
          <span class="hint" aria-hidden="true">
            {made ? `${made.done} of ${made.total} rebalances` : "Starting…"}
          </span>
        </>
      ) : (
        <span class="hint">
          {count > 0 &&
            (study.value === undefined || study.isCurrent) &&
            `${counted(count, "pair")} of estimator and objective, beside the benchmark.`}
        </span>
      )}
    </>
  );
}

export function StudyView(): VNode {
  const form = (
    <>
      <Models role="estimator" />
      <Models role="objective" />
      <fieldset>
        <legend>The study</legend>
        <Settings name="study" first={["window", "step", "cost", "weights", "benchmark"]} more="More settings" />
      </fieldset>
      <Limits />
    </>
  );
  const failures = study.failures.length > 0 ? study.failures : studyCheck.failures;
  return (
    <Journey job={study} failures={failures} form={form} controls={<Controls />}>
      {study.value ? (
        <Report job={study} tables={["metrics", "returns", "weights"]} />
      ) : (
        <p class="empty">
          A study walks each strategy through the history, deciding each time from the past alone, and says whether any
          beat the benchmark by more than luck.
        </p>
      )}
    </Journey>
  );
}
