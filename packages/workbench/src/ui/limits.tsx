import type { ComponentChildren, VNode } from "preact";
import { wordingOf } from "../wording.js";
import { LIMIT_KINDS, type LimitKind, type LimitRow, isFilled } from "../work.js";
import { AssetRows } from "./asset-rows.js";
import { PLAIN_TEXT, RemoveButton } from "./controls.js";
import { Settings } from "./fields.js";
import { ErrorAt, reveal, useError } from "./remarks.js";
import { change, work } from "./state.js";

const KINDS: Readonly<Record<LimitKind, { noun: string; hint: string }>> = {
  bounds: { noun: "Bound", hint: "The least and the most weight of one asset, such as 5% and 30%." },
  groups: { noun: "Group", hint: "The least and the most that some assets may weigh together." },
  linear: {
    noun: "Sum",
    hint: "Each weight times its multiplier, added up. A × 1 and B × -2, at least 0, holds twice as much A as B, or more.",
  },
};

function Row({
  kind,
  index,
  row,
  onChange,
}: {
  kind: LimitKind;
  index: number;
  row: LimitRow;
  onChange(...rows: LimitRow[]): void;
}): VNode {
  const [field, title] = [`limitRows.${kind}.${index}`, `${KINDS[kind].noun} ${index + 1}`];
  const marks = useError(field);
  const input = (key: "name" | "min" | "max", word: string): VNode => (
    <input
      {...{ type: "text", placeholder: word, list: word === "asset" ? "assets" : undefined, ...PLAIN_TEXT, ...marks }}
      aria-label={`${title}: ${word}`}
      value={row[key]}
      onInput={(event) => onChange({ ...row, [key]: event.currentTarget.value })}
    />
  );
  return (
    <li id={field}>
      <div class="range">
        {input("name", kind === "bounds" ? "asset" : "name")}
        {input("min", "least")}
        {input("max", "most")}
        <RemoveButton label={`Remove ${title.toLowerCase()}`} onRemove={() => onChange()} />
      </div>
      {kind !== "bounds" && (
        <AssetRows
          path={`${field}.terms`}
          rows={row.terms}
          labels={[`${title}: member`, kind === "linear" ? `${title}: multiplier` : undefined]}
          placeholder="× 1"
          onChange={(terms) => onChange({ ...row, terms })}
        />
      )}
      <ErrorAt field={field} />
    </li>
  );
}

function Editor({ kind }: { kind: LimitKind }): VNode {
  const { limitRows, limits } = work.value;
  const rows = limitRows?.[kind] ?? [];
  const set = (next: readonly LimitRow[]): void => change({ limitRows: { ...limitRows, [kind]: next } });
  const add = (): void => {
    set([...rows, { name: "", terms: [], min: "", max: "" }]);
    reveal(`limitRows.${kind}.${rows.length}`);
  };
  const field = `limits.${kind}`;
  const hasText = isFilled(limits[kind]);
  return (
    <details>
      <summary>
        {wordingOf(field).label}
        {rows.length > 0 && ` (${rows.length} set)`}
      </summary>
      <div id={hasText ? undefined : field}>
        <p class="hint">{KINDS[kind].hint}</p>
        <ul class="limit-rows">
          {rows.map((row, k) => (
            <Row key={k} kind={kind} index={k} row={row} onChange={(...next) => set(rows.toSpliced(k, 1, ...next))} />
          ))}
        </ul>
        {!hasText && <ErrorAt field={field} />}
        <button type="button" class="button" onClick={add}>
          Add a {KINDS[kind].noun.toLowerCase()}
        </button>
      </div>
    </details>
  );
}

/** One mandate serves the choice, the study and the check of the holdings. */
export function Limits({ hidden, children }: { hidden?: boolean; children?: ComponentChildren }): VNode {
  // Earlier work may hold JSON that rows cannot say, which then keeps its field.
  const edited = LIMIT_KINDS.filter((kind) => !isFilled(work.value.limits[kind]));
  return (
    <fieldset>
      <legend>Limits</legend>
      {children}
      {!hidden && <Settings name="limits" first={["maxWeight", "minWeight"]} more="More limits" except={edited} />}
      {!hidden && LIMIT_KINDS.map((kind) => <Editor key={kind} kind={kind} />)}
    </fieldset>
  );
}
