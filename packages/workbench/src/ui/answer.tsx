// A result: its warnings, the report's own sections, its files and how to get it again.
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Answer } from "../engine/answer.js";
import { guarded } from "./files.js";
import type { Job } from "./job.js";
import { study } from "./jobs.js";
import { Remarks } from "./remarks.js";
import { download, notice } from "./state.js";
import { lanes } from "./workers.js";

/** The report escapes every name as it builds its markup. Its script draws the charts of an element that asks. */
export function Markup({ html }: { html: string }): VNode {
  const own = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void own.current?.dispatchEvent(new Event("tailfolio-draw", { bubbles: true })), [html]);
  return <div ref={own} dangerouslySetInnerHTML={{ __html: html }} />;
}

type Shown = Pick<Job<Answer>, "value" | "isCurrent" | "isBusy" | "settled">;

const WORKBOOK = "result.xlsx";

/** A workbook takes too long to make for every answer, so it is made from the answer's JSON when it is asked for. */
async function fileOf({ files }: Answer, name: string): Promise<Blob | undefined> {
  if (name !== WORKBOOK) return files.get(name);
  const { value, failures } = await lanes.data.ask((engine) => engine.workbook(files.get("result.json") as Blob));
  if (failures) throw new Error(failures[0].message);
  return value;
}

/** A file is of the result on the screen. If the next is on its way there, the file waits for it. A study's never does. */
export function SaveButton({ job, name, label }: { job: Shown; name: string; label: string }): VNode {
  const [isWaiting, setWaiting] = useState(false);
  const follows = job !== study;
  const save = async (): Promise<void> => {
    if (isWaiting) return;
    setWaiting(follows && job.isBusy);
    const answer = follows ? await job.settled() : job.value;
    setWaiting(false);
    const file = answer && (await fileOf(answer, name));
    if (file) download(name, file);
    else notice.value = `${name} was not saved, since the present settings do not give it.`;
  };
  return (
    <button
      type="button"
      class="button"
      disabled={follows && !job.isCurrent && !job.isBusy}
      onClick={() => void guarded(save)}
    >
      {label}
      {isWaiting && " when ready…"}
    </button>
  );
}

const FORMS = { command: "Command", request: "Request file", typescript: "TypeScript" } as const;

function Reproduce({ answer }: { answer: Answer }): VNode {
  const [form, setForm] = useState<keyof typeof FORMS>("command");
  const text = answer.reproduction[form];
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(text);
    notice.value = "Copied.";
  };
  return (
    <section id="reproduce">
      <h2>Reproduce</h2>
      <p class="lead">
        Each gives these numbers in a folder that holds the files that it names. To save one of those, select its name
        in the settings. Give the request file to <code>tailfolio run</code>.
      </p>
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
      <button type="button" class="button" onClick={() => void guarded(copy)}>
        Copy
      </button>
    </section>
  );
}

interface ReportProps {
  job: Shown;
  /** The CSV files to offer first, by what each holds. */
  tables?: readonly string[];
  /** Stands between the summary and the sections. */
  children?: ComponentChildren;
}

export function Report({ job, tables = [], children }: ReportProps): VNode | null {
  const answer = job.value;
  if (!answer) return null;
  const { page, remarks, files } = answer;
  const others = [...files.keys()].filter((name) => name.endsWith(".csv") && !tables.includes(name.slice(0, -4)));
  return (
    <>
      <h2 class="title">{page.title}</h2>
      <Markup html={page.summary} />
      <Remarks remarks={remarks} info="How the data was read, and what was chosen" />
      <div class="actions">
        {tables.map(
          (name) =>
            files.has(`${name}.csv`) && (
              <SaveButton key={name} job={job} name={`${name}.csv`} label={`Save the ${name} as CSV`} />
            ),
        )}
        <SaveButton job={job} name="report.html" label="Save the report" />
        <SaveButton job={job} name="result.json" label="Save as JSON" />
        <SaveButton job={job} name={WORKBOOK} label="Save for Excel" />
      </div>
      {children}
      {page.sections
        .filter(({ id }) => id !== "reproduce")
        .map(({ id, title, lead, html }) => (
          <section id={id} key={id}>
            <h2>{title}</h2>
            {lead && <p class="lead">{lead}</p>}
            <Markup html={html} />
          </section>
        ))}
      {others.length > 0 && (
        <section id="tables">
          <h2>More tables</h2>
          <div class="actions">
            {others.map((name) => (
              <SaveButton key={name} job={job} name={name} label={`Save ${name}`} />
            ))}
          </div>
        </section>
      )}
      <Reproduce answer={answer} />
    </>
  );
}
