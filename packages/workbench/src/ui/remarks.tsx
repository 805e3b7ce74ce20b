// Messages at their fields, and the way from a message to its field.
import { signal } from "@preact/signals";
import { type VNode, createContext } from "preact";
import { useContext, useLayoutEffect, useRef } from "preact/hooks";
import type { Remark } from "../engine/failure.js";
import { counted, wordingOf } from "../wording.js";
import { type DataFile, entryAt } from "../work.js";
import { goTo, tab, work } from "./state.js";

export const Failures = createContext<readonly Remark[]>([]);

/** The field that was last asked for, so that a form which is drawn only when open can open. */
export const revealed = signal("");
/** Whether the form shows beside the answer. On a narrow screen it starts folded. */
export const showsForm = signal(matchMedia("(min-width: 761px)").matches);

function unfold(element: Element): void {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null)
    fold.open = true;
}

const isTyping = (): boolean => document.activeElement?.matches("form textarea, form [type=text]") ?? false;

export function reveal(field: string): void {
  if (/^(files|reading)\b/.test(field)) goTo("data");
  else if (tab.value === "data") goTo("risk");
  showsForm.value = true;
  revealed.value = field;
  requestAnimationFrame(() => {
    const element = document.getElementById(field);
    if (!element) return;
    unfold(element);
    element.scrollIntoView({ block: "center" });
    (
      element.querySelector<HTMLElement>("[aria-invalid]") ??
      element.querySelector<HTMLElement>("input, select, button") ??
      element
    ).focus({ preventScroll: true });
  });
}

function labelOf(field: string): string {
  const [, list, index] = /^(files|account\.positions|limitRows\.\w+)\.(\d+)$/.exec(field) ?? [];
  if (list === "files") return (entryAt(work.value, field) as DataFile | undefined)?.name ?? "Files";
  return list ? `${wordingOf(list).label}, row ${Number(index) + 1}` : wordingOf(field).label;
}

/** A message, with a link to each field that would mend it. */
export function Said({ remark: { message, fields } }: { remark: Remark }): VNode {
  return (
    <>
      {message}
      {fields.map((field, k) => (
        <span key={field}>
          {k === 0 ? " " : ", "}
          <button type="button" class="link" onClick={() => reveal(field)}>
            {labelOf(field)}
          </button>
        </span>
      ))}
    </>
  );
}

const MOST_SHOWN = 4;

function Listed({ remarks }: { remarks: readonly Remark[] }): VNode {
  return (
    <ul class="notes">
      {remarks.map((remark) => (
        <li key={remark.message}>
          <Said remark={remark} />
        </li>
      ))}
    </ul>
  );
}

/** The warnings stand out, and the rest is there on request. */
export function Remarks({ remarks, info, open }: { remarks: readonly Remark[]; info?: string; open?: boolean }): VNode {
  const [warnings, others] = (["warning", "info"] as const).map((level) =>
    remarks.filter((each) => each.level === level),
  );
  return (
    <div class="remarks">
      {warnings.slice(0, MOST_SHOWN).map((remark) => (
        <p class="callout warning" key={remark.message}>
          <strong>Warning. </strong>
          <Said remark={remark} />
        </p>
      ))}
      {warnings.length > MOST_SHOWN && (
        <details>
          <summary>{counted(warnings.length - MOST_SHOWN, "more warning")}</summary>
          <Listed remarks={warnings.slice(MOST_SHOWN)} />
        </details>
      )}
      {info !== undefined && others.length > 0 && (
        <details open={open}>
          <summary>
            {info} ({counted(others.length, "note")})
          </summary>
          <Listed remarks={others} />
        </details>
      )}
    </div>
  );
}

export function useError(field: string): { "aria-invalid"?: boolean; "aria-describedby"?: string } {
  const isBad = useContext(Failures).some(({ fields }) => fields[0] === field);
  return isBad ? { "aria-invalid": true, "aria-describedby": `${field}-error` } : {};
}

/** The message of a failure that belongs to this field. The first comes into view, unless that would hide what is being typed. */
export function ErrorAt({ field }: { field: string }): VNode | null {
  const failures = useContext(Failures);
  const message = failures.flatMap((each) => (each.fields[0] === field ? each.message : [])).join(" ");
  const own = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => {
    const [error, form] = [own.current, own.current?.closest("form")];
    if (!error || !form) return;
    unfold(error);
    const isHere =
      error.parentElement?.contains(document.activeElement) && error.parentElement.offsetHeight < form.clientHeight;
    if (isHere || (!isTyping() && failures[0].fields[0] === field)) error.scrollIntoView({ block: "nearest" });
  }, [message]);
  return message === "" ? null : (
    <p class="error" id={`${field}-error`} ref={own}>
      {message}
    </p>
  );
}
