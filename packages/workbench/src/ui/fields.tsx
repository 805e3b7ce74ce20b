// Forms that are drawn from the descriptions of options, so that a new model or setting needs nothing here.
import type { VNode } from "preact";
import type { FormField, FormName } from "../engine/forms.js";
import { wordingOf } from "../wording.js";
import { type Choice, type Form, choose, filesFor, isFilled } from "../work.js";
import { SelectField, TextField, type TextProps } from "./controls.js";
import { FilePicker } from "./drop-zone.js";
import { addFiles, changeFile } from "./files.js";
import { catalogue, change, work } from "./state.js";

const TYPED = /\b(number|integer|string|array|object|value)\b| list$/;
const IN_A_SETTING = "named in a setting";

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
  return (
    <div class="model">
      <SelectField
        {...{ field, label }}
        hint={model?.description ?? hint}
        placeholder={usual}
        choices={models.map(({ name }) => name)}
        text={choice.name}
        onChange={(name) => onChange(choose(name))}
      />
      {model && model.options.length > 0 && (
        <details>
          <summary>
            Options of {model.name}
            {howManySet(model.options, choice.options)}
          </summary>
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

/** With one more line such as NAME=FILE for each file. A name that was typed last, with or without the sign, gets the first. */
function withNamedFiles(text: string, sign: string, files: readonly string[]): string {
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  const name = isFilled(lines.at(-1)?.split(sign)[1]) ? undefined : lines.pop()?.replace(sign, "").trim();
  return [...lines, ...files.map((file, k) => ((k === 0 && name) || file.replace(/\.\w+$/, "")) + sign + file)].join(
    "\n",
  );
}

/** Puts the names of files in a field. One that is chosen for a setting is no longer taken for prices, unless no other is. */
function FileChooser({ label, text, file: form, onChange }: TextProps & Required<Pick<FormField, "file">>): VNode {
  const put = (names: readonly string[]): void => {
    for (const file of filesFor(work.value, "prices or returns"))
      if (names.includes(file.name) && filesFor(work.value, file.use).length > 1)
        changeFile(file, { use: IN_A_SETTING });
    if (names.length > 0) onChange(form === "alone" ? names.join("\n") : withNamedFiles(text, form, names));
  };
  return (
    <div class="from-file">
      <select
        aria-label={`${label}: a file that was added`}
        value=""
        onChange={(event) => put([event.currentTarget.value])}
      >
        <option value="">Take an added file…</option>
        {work.value.files.map(({ id, name }) => (
          <option key={id} value={name}>
            {name}
          </option>
        ))}
      </select>
      <FilePicker
        label="New file"
        name={`${label}: a new file`}
        multiple
        onFiles={async (added) => put(await addFiles(added, IN_A_SETTING))}
      />
    </div>
  );
}

interface FieldsProps {
  path: string;
  fields: readonly FormField[];
  form: Form;
  /** The fields that must hold a model. */
  required?: readonly string[];
  onChange(form: Form): void;
}

/** The keys of an option's models: one, or for a list each that is chosen and one more. */
function modelKeys({ name, repeated }: FormField, form: Form): string[] {
  const keys = Array.from({ length: repeated ? 20 : 1 }, (_, k) => (k === 0 ? name : `${name}#${k + 1}`));
  return keys.slice(0, keys.findLastIndex((key) => isFilled(form[key])) + 2);
}

export function Fields({ path, fields, form, required = [], onChange }: FieldsProps): VNode {
  const drawn = fields.flatMap((each) => {
    const { name, type, description, default: usual, repeated, file, example } = each;
    const entry = form[name];
    const field = `${path}.${name}`;
    const shown = usual === undefined ? undefined : typeof usual === "object" ? JSON.stringify(usual) : String(usual);
    const { label, hint = description, placeholder = shown ?? example } = wordingOf(field);
    const blank =
      shown === undefined ? "default" : `default (${usual === true ? "yes" : usual === false ? "no" : shown})`;
    if (catalogue.value?.models[type] && (typeof entry !== "string" || entry === ""))
      return modelKeys(each, form).map((key, k) => (
        <ModelField
          key={key}
          field={`${path}.${key}`}
          label={k === 0 ? label : `${label} ${k + 1}`}
          hint={k === 0 ? hint : undefined}
          role={type}
          choice={typeof form[key] === "object" ? form[key] : choose("")}
          usual={required.includes(name) ? undefined : k === 0 ? blank : "none"}
          onChange={(choice) => onChange({ ...form, [key]: choice })}
        />
      ));
    const text = typeof entry === "string" ? entry : "";
    const shared = { field, label, hint, text, onChange: (next: string): void => onChange({ ...form, [name]: next }) };
    if (TYPED.test(type) || catalogue.value?.models[type])
      return (
        <TextField key={name} {...shared} placeholder={placeholder} lines={repeated}>
          {file && <FileChooser {...shared} file={file} />}
        </TextField>
      );
    return (
      <SelectField
        key={name}
        {...shared}
        placeholder={blank}
        choices={type === "boolean" ? ["true", "false"] : type.split("|")}
      />
    );
  });
  return <>{drawn}</>;
}

function howManySet(fields: readonly FormField[], form: Form): string {
  const count = fields.filter(({ name }) => isFilled(form[name])).length;
  return count > 0 ? ` (${count} set)` : "";
}

export function Fold({ title, ...props }: FieldsProps & { title: string }): VNode | null {
  return props.fields.length === 0 ? null : (
    <details>
      <summary>
        {title}
        {howManySet(props.fields, props.form)}
      </summary>
      <Fields {...props} />
    </details>
  );
}

export const fieldsIn = (name: FormName): readonly FormField[] => catalogue.value?.forms[name] ?? [];

interface SettingsProps {
  name: Exclude<FormName, "account" | "file">;
  first: readonly string[];
  /** The title for those that have no group, or the group of the first. */
  more: string;
  /** Those that are drawn elsewhere. */
  except?: readonly string[];
}

/** The fields named in `first`, and the others folded away under their groups. */
export function Settings({ name, first, more, except = [] }: SettingsProps): VNode {
  const all = fieldsIn(name).filter((field) => !except.includes(field.name));
  const shown = first.flatMap((key) => all.filter((field) => field.name === key));
  const titleOf = ({ group }: FormField): string =>
    group === undefined || group === shown[0]?.group ? more : group.replace(/ \(.*/, "");
  const others = all.filter((field) => !shown.includes(field));
  const titles = new Set([more, ...others.map(titleOf)]);
  const shared = {
    path: name,
    form: work.value[name],
    required: ["estimator", "objective"],
    onChange: (next: Form): void => change({ [name]: next }),
  };
  return (
    <>
      <Fields {...shared} fields={shown} />
      {[...titles].map((title) => (
        <Fold key={title} {...shared} title={title} fields={others.filter((field) => titleOf(field) === title)} />
      ))}
    </>
  );
}
