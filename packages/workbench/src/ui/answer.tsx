// A result: the report's own sections, with each note beside what it qualifies.
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Answer } from "../engine/engine.js";
import { FailureContext } from "./fields.js";
import { type Job, reading } from "./jobs.js";
import { download } from "./state.js";

/** The section that a note is about, by its words. Any other note qualifies the headline. */
const SUBJECTS: Readonly<Record<string, RegExp>> = {
  stress: /\bstress|crises|shock/i,
  horizon: /\bfan\b/,
  trades: /\btrades\b|\bone share\b/i,
  frontier: /\bfrontier\b/,
};

/** The report escapes every name as it builds its markup. Its script draws the charts of an element that asks. */
export function Markup({ html }: { html: string }): VNode {
  const own = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void own.current?.dispatchEvent(new Event("tailfolio-draw", { bubbles: true })), [html]);
  return <div ref={own} dangerouslySetInnerHTML={{ __html: html }} />;
}

export function Notes({ notes }: { notes: readonly string[] }): VNode | null {
  return notes.length === 0 ? null : (
    <ul class="notes">
      {notes.map((note) => (
        <li key={note}>{note}</li>
      ))}
    </ul>
  );
}

export function SaveButton({
  job,
  name,
  label,
}: {
  job: Pick<Job<unknown>, "lane" | "isCurrent">;
  name: string;
  label: string;
}): VNode {
  const save = async (): Promise<void> => {
    const text = (await job.lane.ask(async (engine) => ({ value: await engine.file(name) })))?.value;
    if (text !== undefined) download(name, text);
  };
  return (
    <button type="button" class="button" disabled={!job.isCurrent} onClick={() => void save()}>
      {label}
    </button>
  );
}

const FORMS = { command: "Command", study: "Study file", typescript: "TypeScript" } as const;

function Reproduce({ answer, job }: { answer: Answer; job: Job<Answer> }): VNode {
  const [form, setForm] = useState<keyof typeof FORMS>("command");
  const text = answer.reproduction[form];
  return (
    <section id="reproduce">
      <h2>Reproduce</h2>
      <p class="lead">Each gives these numbers in a folder that holds the data. Pass the study file with --config.</p>
      <div class="switch" role="radiogroup" aria-label="Reproduce with">
        {(Object.keys(FORMS) as (keyof typeof FORMS)[]).map((each) => (
          <label key={each}>
            <input type="radio" name="reproduce" checked={form === each} onChange={() => setForm(each)} /> {FORMS[each]}
          </label>
        ))}
      </div>
      <pre tabIndex={0} role="region" aria-label={FORMS[form]}>
        {text}
      </pre>
      <div class="actions">
        <button type="button" class="button" onClick={() => void navigator.clipboard.writeText(text)}>
          Copy
        </button>
        <SaveButton job={job} name="report.html" label="Save the report" />
        <SaveButton job={job} name="result.json" label="Save as JSON" />
      </div>
    </section>
  );
}

type Extras = Readonly<Record<string, ComponentChildren>>;

function Report({ answer, job, extras }: { answer: Answer; job: Job<Answer>; extras: Extras }): VNode {
  const { page, notes, dataNotes } = answer;
  const sections = page.sections.filter(({ id }) => id !== "notes" && id !== "reproduce");
  const homeOf = (note: string): string | undefined => sections.find(({ id }) => SUBJECTS[id]?.test(note))?.id;
  return (
    <article class={job.isCurrent ? undefined : "stale"}>
      <h2 class="title">{page.title}</h2>
      <Markup html={page.summary} />
      <div id="notes">
        <Notes notes={notes.filter((note) => homeOf(note) === undefined)} />
        {dataNotes.length > 0 && (
          <details>
            <summary>
              How the data was read ({dataNotes.length} {dataNotes.length === 1 ? "note" : "notes"})
            </summary>
            <Notes notes={dataNotes} />
          </details>
        )}
      </div>
      {extras.top}
      {sections.map(({ id, title, lead, html }) => (
        <section id={id} key={id}>
          <h2>{title}</h2>
          {lead && <p class="lead">{lead}</p>}
          <Notes notes={notes.filter((note) => homeOf(note) === id)} />
          <Markup html={html} />
          {extras[id]}
        </section>
      ))}
      <Reproduce answer={answer} job={job} />
    </article>
  );
}

interface JourneyProps {
  job: Job<Answer>;
  form: ComponentChildren;
  /** Stands where the answer will. */
  empty: string;
  /** By the id of the section that each follows, or `top`. */
  extras?: Extras;
  status?: ComponentChildren;
}

/** A form beside its answer. An answer that is out of date stays, and says so. */
export function Journey({ job, form, empty, extras = {}, status }: JourneyProps): VNode {
  const [answer, failure, busy] = [job.value.value, job.failure.value, job.busy.value];
  const unread = reading.failure.value;
  const message = unread
    ? "The data could not be read. See the Data tab."
    : failure && (failure.field === undefined ? failure.message : `See the marked field: ${failure.message}`);
  return (
    <div class="journey">
      <form onSubmit={(event) => event.preventDefault()}>
        <FailureContext value={failure}>{form}</FailureContext>
      </form>
      <div class="answer" aria-busy={busy}>
        <div class="status" role="status">
          {status ?? (busy && <span class="working">Computing…</span>)}
          {!busy && message && <p class="callout warning">{message}</p>}
          {!busy && answer && !job.isCurrent && <p class="hint">The figures below are for the earlier settings.</p>}
        </div>
        {answer ? (
          <Report answer={answer} job={job} extras={extras} />
        ) : (
          !busy && !message && <p class="empty">{empty}</p>
        )}
      </div>
    </div>
  );
}
