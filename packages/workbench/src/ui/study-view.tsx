import type { VNode } from "preact";
import { type Choice, choose } from "../work.js";
import { Journey } from "./answer.js";
import { ErrorAt, ModelField, Settings, labelOf } from "./fields.js";
import { progress, runStudy, study } from "./jobs.js";
import { Limits } from "./limits.js";
import { catalogue, change, work } from "./state.js";

function Models({ role }: { role: "estimator" | "objective" }): VNode {
  const key = `${role}s` as const;
  const choices = work.value[key];
  const set = (next: readonly Choice[]): void => change({ [key]: next });
  const unused = catalogue.value?.models[role].find(({ name }) => !choices.some((choice) => choice.name === name));
  return (
    <fieldset>
      <legend>{labelOf(key)}</legend>
      {choices.map((choice, k) => (
        <div class="listed" key={k}>
          <ModelField
            field={`${key}.${k}`}
            label={`${labelOf(role)} ${k + 1}`}
            role={role}
            choice={choice}
            onChange={(next) => set(choices.with(k, next))}
          />
          <button
            type="button"
            class="remove"
            aria-label={`Remove ${role} ${k + 1}`}
            onClick={() => set(choices.toSpliced(k, 1))}
          >
            ×
          </button>
        </div>
      ))}
      <ErrorAt field={key} />
      <button type="button" class="button" onClick={() => set([...choices, choose(unused?.name ?? "")])}>
        Add an {role}
      </button>
    </fieldset>
  );
}

function Controls(): VNode {
  const made = progress.value;
  const count = work.value.estimators.length * work.value.objectives.length;
  return (
    <div class="actions">
      <button
        type="button"
        class={study.busy.value ? "button" : "button primary"}
        onClick={() => (study.busy.value ? study.cancel() : void runStudy())}
      >
        {study.busy.value ? "Cancel" : "Run the study"}
      </button>
      {study.busy.value ? (
        <>
          <progress aria-label="Progress of the study" max={made?.total} value={made?.done} />
          <span class="hint" aria-hidden="true">
            {made ? `${made.done} of ${made.total} rebalances` : "Starting…"}
          </span>
        </>
      ) : (
        <span class="hint">
          {count} {count === 1 ? "pair" : "pairs"} of estimator and objective, beside the benchmark.
        </span>
      )}
    </div>
  );
}

export function StudyView(): VNode {
  const form = (
    <>
      <Models role="estimator" />
      <Models role="objective" />
      <fieldset>
        <legend>Walking forward</legend>
        <Settings name="study" first={["window", "step", "cost", "weights", "benchmark"]} more="More settings" />
      </fieldset>
      <Limits />
    </>
  );
  const empty =
    "A study walks each strategy through the history, deciding each time from the past alone, and says whether any beat the benchmark by more than luck.";
  return <Journey job={study} form={form} status={<Controls />} empty={empty} />;
}
