// The user's files, each with what it holds, its asset's name and its own corrections.
import type { VNode } from "preact";
import { useContext, useState } from "preact/hooks";
import type { Remark } from "../engine/failure.js";
import { wordingOf } from "../wording.js";
import { type DataFile, FILE_USES, isFilled, textOf } from "../work.js";
import { RemoveButton } from "./controls.js";
import { Fields, fieldsIn } from "./fields.js";
import { changeFile, removeFile } from "./files.js";
import { reading } from "./jobs.js";
import { ErrorAt, Failures, revealed, useError } from "./remarks.js";
import { download, work } from "./state.js";

function FileRow({ file, index }: { file: DataFile; index: number }): VNode {
  const [field, form] = [`files.${index}`, file.reading ?? {}];
  const [wasOpened, setOpened] = useState(false);
  const isMine = (path: string | undefined): boolean => path?.startsWith(`${field}.`) ?? false;
  const isAskedFor = useContext(Failures).some(({ fields }) => isMine(fields[0])) || isMine(revealed.value);
  const assets = reading.value?.assetsByFile[file.name] ?? [];
  const isNamed = file.use === "prices or returns" && (assets.length === 1 || isFilled(form.asset));
  const [naming, others] = [true, false].map((is) =>
    fieldsIn("file").filter(({ name }) => (isNamed && name === "asset") === is),
  );
  const set = others.filter(({ name }) => isFilled(form[name]));
  const shared = {
    path: `${field}.reading`,
    form,
    onChange: (next: DataFile["reading"]): void => changeFile(file, { reading: next }),
  };
  const isIdle =
    file.use === "named in a setting" &&
    !textOf({ ...work.value, files: [] }).includes(JSON.stringify(file.name).slice(1, -1));
  const marks = useError(field);
  return (
    <li id={field} class={marks["aria-invalid"] ? "faulty" : undefined}>
      <button type="button" class="link" title="Save a copy" onClick={() => download(file.name, file.content)}>
        {file.name}
      </button>
      <RemoveButton label={`Remove ${file.name}`} onRemove={() => removeFile(file)} />
      <select
        aria-label={`What ${file.name} holds`}
        value={file.use}
        {...marks}
        onChange={(event) => changeFile(file, { use: event.currentTarget.value as DataFile["use"] })}
      >
        {FILE_USES.map((use) => (
          <option key={use}>{use}</option>
        ))}
      </select>
      <ErrorAt field={field} />
      {isIdle && <p class="hint">No setting names it yet, so it is not used.</p>}
      <Fields {...shared} fields={naming.map((each) => ({ ...each, description: "", default: assets[0] }))} />
      <details onToggle={() => setOpened(true)}>
        <summary>
          {set.length === 0
            ? "Correct how it is read"
            : `Corrected: ${set.map(({ name }) => `${wordingOf(name).label.toLowerCase()} ${String(form[name])}`).join(", ")}`}
        </summary>
        {(wasOpened || isAskedFor) && <Fields {...shared} fields={others} />}
      </details>
    </li>
  );
}

export function FileList(): VNode {
  const refused: readonly Remark[] = (reading.isCurrent && reading.value?.isUsable && reading.value.refused) || [];
  return (
    <Failures value={[...useContext(Failures), ...refused]}>
      <ul class="files">
        {work.value.files.map((file, k) => (
          <FileRow key={file.id} file={file} index={k} />
        ))}
      </ul>
      <ErrorAt field="files" />
    </Failures>
  );
}
