// A form beside its answer, under a status that stays in view.
import type { ComponentChildren, VNode } from "preact";
import type { Remark } from "../engine/failure.js";
import { counted } from "../wording.js";
import { AssetNames } from "./asset-rows.js";
import type { Job } from "./job.js";
import { Failures, Said, showsForm } from "./remarks.js";

interface JourneyProps {
  job: Pick<Job<unknown>, "value" | "isCurrent" | "isBusy" | "failures">;
  /** Where they are not the job's alone. */
  failures?: readonly Remark[];
  form: ComponentChildren;
  /** In place of the word that says that the job is running. */
  controls?: ComponentChildren;
  children: ComponentChildren;
}

/** An answer that is out of date stays, dimmed, and the status says so. */
export function Journey({ job, failures = job.failures, form, controls, children }: JourneyProps): VNode {
  const isOld = job.value !== undefined && !job.isCurrent;
  return (
    <div class={showsForm.value ? "journey" : "journey folded"}>
      <form id="form" hidden={!showsForm.value} onSubmit={(event) => event.preventDefault()}>
        <AssetNames />
        <Failures value={failures}>{form}</Failures>
      </form>
      <div class="answer" aria-busy={job.isBusy}>
        <div class="status">
          <div class="actions">
            <button
              type="button"
              class="link"
              aria-controls="form"
              aria-expanded={showsForm.value}
              onClick={() => (showsForm.value = !showsForm.value)}
            >
              {showsForm.value ? "Hide the settings" : "Show the settings"}
            </button>
            {controls}
            <span role="status">
              {isOld && <strong class="old">The figures below are for the earlier settings. </strong>}
              {job.isBusy && !controls && <span class="working">Computing…</span>}
            </span>
          </div>
          {failures.length > 0 && (
            <p class="callout refusal" role="alert" tabIndex={0}>
              <Said remark={failures[0]} />
              {failures.length > 1 &&
                ` ${counted(failures.length - 1, "more mistake")} ${failures.length > 2 ? "are" : "is"} marked.`}
            </p>
          )}
        </div>
        {job.value === undefined ? children : <article class={isOld ? "stale" : undefined}>{children}</article>}
      </div>
    </div>
  );
}
