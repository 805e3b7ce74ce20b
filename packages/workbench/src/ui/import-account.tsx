// Holdings that are pasted or dropped. A plain list becomes rows to edit, and a broker's statement stays the file that it is.
import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Remark } from "../engine/failure.js";
import { type DataFile, NEW_WORK, filesFor, isBlank } from "../work.js";
import { Labelled, PLAIN_TEXT } from "./controls.js";
import { ask } from "./dialog.js";
import { DropZone } from "./drop-zone.js";
import { dataFile, guarded, namedApart } from "./files.js";
import { Said } from "./remarks.js";
import { change, work } from "./state.js";
import { lanes } from "./workers.js";

const PASTED = "pasted-holdings.csv";

const refusals = signal<readonly Remark[]>([]);

/** Takes the place of the whole account, its cash and its rows left out included, unless it `adds` to the statements. */
export async function importAccount(added: readonly File[], adds = false): Promise<boolean> {
  const given: DataFile[] = [];
  const others = (): DataFile[] => work.value.files.filter(({ use }) => adds || use !== "holdings");
  for (const file of added) given.push(namedApart(await dataFile(file, "holdings"), [...others(), ...given]));
  const read = await Promise.all(
    given.map((file) => lanes.data.ask((engine) => engine.readAccount({ ...work.value, files: others() }, file))),
  );
  refusals.value = read.flatMap(({ failures = [] }) => failures);
  if (refusals.value.length > 0) return false;
  if (adds) return (change({ files: [...others(), ...given] }, "Added as another account."), true);
  const { account: before } = work.value;
  const typed = given.length === 1 ? read[0].value : undefined;
  const options = { ...before.options, skip: "", prices: "" };
  const hadSome = filesFor(work.value, "holdings").length > 0 || before.cash !== "" || !before.positions.every(isBlank);
  const said = [
    hadSome ? "These replace the earlier holdings and their cash." : [],
    before.unit === "weights" && typed?.unit !== "weights"
      ? "They are numbers of shares, so the amounts are no longer weights."
      : [],
  ];
  const value = typed?.unit === "weights" ? before.value : "";
  change(
    { account: { ...NEW_WORK.account, ...typed, value, options }, files: [...others(), ...(typed ? [] : given)] },
    said.flat().join(" "),
  );
  return true;
}

export function ImportAccount(): VNode {
  const [text, setText] = useState("");
  const hasStatements = filesFor(work.value, "holdings").length > 0;
  const fold = useRef<HTMLDetailsElement>(null);
  const isEmpty = !hasStatements && work.value.account.positions.length === 0;
  // It folds away when it has served, and keeps the keyboard's focus.
  useLayoutEffect(() => {
    if (!fold.current) return;
    if (fold.current.contains(document.activeElement)) fold.current.querySelector("summary")?.focus();
    fold.current.open = isEmpty;
  }, [isEmpty]);
  const error = useRef<HTMLDivElement>(null);
  useEffect(() => error.current?.scrollIntoView({ block: "nearest" }), [refusals.value]);
  // A refusal is of the text and the settings as they were.
  useEffect(() => () => void (refusals.value = []), [text, work.value]);
  const paste = (adds: boolean): void =>
    void guarded(async () => (await importAccount([new File([text], PASTED)], adds)) && setText(""));
  return (
    <>
      <details ref={fold}>
        <summary>Paste or drop holdings</summary>
        <Labelled
          field="pasted"
          label="Pasted holdings"
          hint="A broker's table as it is, or a name and a number on each line."
        >
          <textarea
            id="pasted"
            rows={4}
            value={text}
            {...PLAIN_TEXT}
            onInput={(event) => setText(event.currentTarget.value)}
          />
        </Labelled>
        <div class="actions">
          <button type="button" class="button" disabled={text.trim() === ""} onClick={() => paste(false)}>
            Use the pasted holdings
          </button>
          {hasStatements && (
            <button type="button" class="button" disabled={text.trim() === ""} onClick={() => paste(true)}>
              Add as another account
            </button>
          )}
        </div>
        <DropZone label="Choose a file of holdings" multiple onFiles={dropAccount}>
          <p>Or drop your broker's export here.</p>
        </DropZone>
      </details>
      {refusals.value.length > 0 && (
        <div ref={error} role="alert">
          {refusals.value.map((remark) => (
            <p class="error" key={remark.message}>
              <Said remark={{ ...remark, fields: remark.fields.filter((field) => field !== "account") }} />
            </p>
          ))}
        </div>
      )}
    </>
  );
}

export async function dropAccount(files: readonly File[]): Promise<void> {
  const hasStatements = filesFor(work.value, "holdings").length > 0;
  const answer = hasStatements
    ? await ask("There is a statement already.", ["Replace it", "Add as another account"])
    : "Replace it";
  if (answer) await importAccount(files, answer !== "Replace it");
}
