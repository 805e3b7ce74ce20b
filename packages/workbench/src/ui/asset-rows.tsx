import type { VNode } from "preact";
import { useContext } from "preact/hooks";
import type { Position } from "../work.js";
import { PLAIN_TEXT, RemoveButton } from "./controls.js";
import { reading } from "./jobs.js";
import { ErrorAt, Failures } from "./remarks.js";

export function AssetNames(): VNode {
  return (
    <datalist id="assets">
      {reading.value?.series.map(({ name }) => (
        <option key={name} value={name} />
      ))}
    </datalist>
  );
}

interface RowsProps {
  path: string;
  rows: readonly Position[];
  /** The labels of the columns, before a row's number. Without the second there are only names. */
  labels: readonly [asset: string, amount?: string];
  placeholder?: string;
  /** The names that a failure is about. */
  faulty?: readonly string[];
  onChange(rows: readonly Position[], said?: string): void;
}

/** Assets with an amount each. The last row is always empty, and typing in it adds one. */
export function AssetRows({
  path,
  rows,
  labels: [assetLabel, amountLabel],
  placeholder,
  faulty = [],
  onChange,
}: RowsProps): VNode {
  const failures = useContext(Failures);
  const drawn = [...rows, { asset: "", amount: "" }].map((row, index) => {
    const field = `${path}.${index}`;
    const set = (changes: Partial<Position>): void => onChange(rows.toSpliced(index, 1, { ...row, ...changes }));
    const hasError = failures.some(({ fields }) => fields[0] === field);
    const marks = {
      "aria-invalid": hasError || faulty.includes(row.asset.trim()) || undefined,
      "aria-describedby": hasError ? `${field}-error` : undefined,
    };
    return (
      <li key={index}>
        <input
          {...{ type: "text", id: field, list: "assets", placeholder: "asset", ...PLAIN_TEXT, ...marks }}
          aria-label={`${assetLabel} ${index + 1}`}
          value={row.asset}
          onInput={(event) => set({ asset: event.currentTarget.value })}
        />
        {amountLabel && (
          <input
            {...{ type: "text", class: "amount", placeholder, ...PLAIN_TEXT, ...marks }}
            aria-label={`${amountLabel} ${index + 1}`}
            value={row.amount}
            onInput={(event) => set({ amount: event.currentTarget.value })}
          />
        )}
        {index < rows.length && (
          <RemoveButton
            label={`Remove ${row.asset}`}
            onRemove={() => onChange(rows.toSpliced(index, 1), `Removed ${row.asset || "a row"}.`)}
          />
        )}
        <ErrorAt field={field} />
      </li>
    );
  });
  return <ul class={amountLabel ? "positions" : "positions names"}>{drawn}</ul>;
}
