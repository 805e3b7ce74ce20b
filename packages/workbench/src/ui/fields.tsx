// Forms that are drawn from the descriptions of options, so that a new model or setting needs nothing here.
import type { OptionDescription } from "@tailfolio/core-plugin";
import { type ComponentChildren, type VNode, createContext } from "preact";
import { useContext, useLayoutEffect, useRef } from "preact/hooks";
import type { Failure } from "../engine/failure.js";
import type { FormName } from "../engine/forms.js";
import { type Choice, type Form, choose } from "../work.js";
import { catalogue, change, work } from "./state.js";

export const FailureContext = createContext<Failure | undefined>(undefined);

const TYPED = /\b(number|integer|string|array|object|value)\b| list$/;

export const labelOf = (key: string): string =>
  key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/^./, (letter) => letter.toUpperCase());

export function useError(field: string): { "aria-invalid"?: boolean; "aria-describedby"?: string } {
  return useContext(FailureContext)?.field === field
    ? { "aria-invalid": true, "aria-describedby": `${field}-error` }
    : {};
}

/** The message of a failure that belongs to this field. It opens whatever it is folded into. */
export function ErrorAt({ field }: { field: string }): VNode | null {
  const failure = useContext(FailureContext);
  const message = failure?.field === field ? failure.message : undefined;
  const own = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => {
    for (let fold = own.current?.closest("details"); fold; fold = fold.parentElement?.closest("details"))
      fold.open = true;
  }, [message]);
  return message === undefined ? null : (
    <p class="error" role="alert" id={`${field}-error`} ref={own}>
      {message}
    </p>
  );
}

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

interface TextProps {
  field: string;
  label: string;
  hint?: string;
  placeholder?: string;
  text: string;
  onChange(text: string): void;
}

export function TextField({ field, label, hint, placeholder, text, onChange }: TextProps): VNode {
  return (
    <Labelled field={field} label={label} hint={hint}>
      <input
        id={field}
        type="text"
        value={text}
        placeholder={placeholder}
        spellcheck={false}
        autocomplete="off"
        onInput={(event) => onChange(event.currentTarget.value)}
        {...useError(field)}
      />
    </Labelled>
  );
}

function SelectField({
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
          <option key={name}>{name}</option>
        ))}
      </select>
    </Labelled>
  );
}

interface ModelProps {
  field: string;
  label: string;
  /** The label of the role. */
  role: string;
  choice: Choice;
  /** What no choice stands for, where that is allowed. */
  usual?: string;
  hint?: string;
  onChange(choice: Choice): void;
}

export function ModelField({ field, label, role, choice, usual, hint, onChange }: ModelProps): VNode {
  const models = catalogue.value?.models[role] ?? [];
  const model = models.find(({ name }) => name === choice.name);
  const names = models.map(({ name }) => name);
  return (
    <div class="model">
      <SelectField
        {...{ field, label }}
        hint={model?.description ?? hint}
        placeholder={usual}
        choices={names}
        text={choice.name}
        onChange={(name) => onChange(choose(name))}
      />
      {model && model.options.length > 0 && (
        <details>
          <summary>Options of {model.name}</summary>
          <Fields
            path={field}
            fields={model.options}
            form={choice.options}
            onChange={(options) => onChange({ ...choice, options })}
          />
        </details>
      )}
    </div>
  );
}

interface FieldsProps {
  path: string;
  fields: readonly OptionDescription[];
  form: Form;
  /** The fields that must hold a model. */
  required?: readonly string[];
  onChange(form: Form): void;
}

function Fields({ path, fields, form, required = [], onChange }: FieldsProps): VNode {
  const drawn = fields.map(({ name, type, description, default: usual }) => {
    const entry = form[name];
    const shared = { field: `${path}.${name}`, label: labelOf(name), hint: description };
    const set = (value: string | Choice): void => onChange({ ...form, [name]: value });
    const shown = usual === undefined ? undefined : typeof usual === "object" ? JSON.stringify(usual) : String(usual);
    const blank = shown === undefined ? "default" : `default (${shown})`;
    if (catalogue.value?.models[type]) {
      const choice = typeof entry === "object" ? entry : choose("");
      return (
        <ModelField
          key={name}
          {...shared}
          role={type}
          choice={choice}
          usual={required.includes(name) ? undefined : blank}
          onChange={set}
        />
      );
    }
    const text = typeof entry === "string" ? entry : "";
    if (TYPED.test(type)) return <TextField key={name} {...shared} placeholder={shown} text={text} onChange={set} />;
    const choices = type === "boolean" ? ["true", "false"] : type.split("|");
    return <SelectField key={name} {...shared} placeholder={blank} choices={choices} text={text} onChange={set} />;
  });
  return <>{drawn}</>;
}

/** The fields named in `first`, and the others folded away under `more`. */
export function Settings({ name, first, more }: { name: FormName; first: readonly string[]; more: string }): VNode {
  const all = catalogue.value?.forms[name] ?? [];
  const form = work.value[name];
  const others = all.filter((field) => !first.includes(field.name));
  const set = others.filter((field) =>
    typeof form[field.name] === "object" ? (form[field.name] as Choice).name : form[field.name],
  ).length;
  // A point on the frontier belongs to the problem that it was picked in.
  const shared = {
    path: name,
    form,
    required: ["estimator", "objective"],
    onChange: (next: Form) =>
      change({ [name]: next, ...(name === "choice" || name === "limits" ? { point: "" } : {}) }),
  };
  return (
    <>
      <Fields {...shared} fields={first.flatMap((key) => all.filter((field) => field.name === key))} />
      <details>
        <summary>
          {more}
          {set > 0 && ` (${set} set)`}
        </summary>
        <Fields {...shared} fields={others} />
      </details>
    </>
  );
}
