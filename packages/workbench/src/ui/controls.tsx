// The controls that forms are made of. Each has its field's path as its id.
import type { ComponentChildren, VNode } from "preact";
import { ErrorAt, useError } from "./remarks.js";

export const PLAIN_TEXT = { autocomplete: "off", spellcheck: false } as const;

export function Labelled(props: { field: string; label: string; hint?: string; children: ComponentChildren }): VNode {
  return (
    <div class="field">
      <label for={props.field}>{props.label}</label>
      {props.children}
      <ErrorAt field={props.field} />
      {props.hint && <p class="hint">{props.hint}</p>}
    </div>
  );
}

export interface TextProps {
  field: string;
  label: string;
  hint?: string;
  placeholder?: string;
  text: string;
  onChange(text: string): void;
}

/** With `lines`, each line is one more use of the option. */
export function TextField(props: TextProps & { lines?: boolean; children?: ComponentChildren }): VNode {
  const { field, label, hint, placeholder, text, lines, onChange } = props;
  const shared = {
    ...{ id: field, value: text, placeholder, ...PLAIN_TEXT, ...useError(field) },
    onInput: ({ currentTarget }: { currentTarget: { value: string } }): void => onChange(currentTarget.value),
  };
  return (
    <Labelled field={field} label={label} hint={hint}>
      {lines ? <textarea {...shared} rows={Math.min(text.split("\n").length, 6)} /> : <input {...shared} type="text" />}
      {props.children}
    </Labelled>
  );
}

const WORDS: Readonly<Record<string, string>> = { true: "yes", false: "no" };

export function SelectField({
  field,
  label,
  hint,
  placeholder,
  text,
  onChange,
  choices,
}: TextProps & { choices: readonly string[] }): VNode {
  // Saved work may name a model of a plugin that is not loaded now.
  const offered = text === "" || choices.includes(text) ? choices : [text, ...choices];
  return (
    <Labelled field={field} label={label} hint={hint}>
      <select id={field} value={text} onChange={(event) => onChange(event.currentTarget.value)} {...useError(field)}>
        {placeholder !== undefined && <option value="">{placeholder}</option>}
        {offered.map((name) => (
          <option key={name} value={name}>
            {WORDS[name] ?? name}
          </option>
        ))}
      </select>
    </Labelled>
  );
}

const FOCUSABLE = "input, select, textarea, button, summary";

/** The keyboard's focus goes to the row that takes this one's place, or else to what follows the list. */
export function RemoveButton({ label, onRemove }: { label: string; onRemove(): void }): VNode {
  const remove = (button: HTMLElement): void => {
    const row = button.closest("li") as Element;
    const list = row.parentElement as Element;
    const [index, around] = [[...list.children].indexOf(row), list.parentElement];
    onRemove();
    requestAnimationFrame(() => {
      const homes = [list.children[index], list.lastElementChild, around, document.querySelector("main")];
      const controls = homes.map((home) => (home?.isConnected ? home.querySelector<HTMLElement>(FOCUSABLE) : null));
      if (document.activeElement === button || document.activeElement === document.body)
        controls.find(Boolean)?.focus();
    });
  };
  return (
    <button type="button" class="remove" aria-label={label} onClick={(event) => remove(event.currentTarget)}>
      ×
    </button>
  );
}
