import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Account, Position } from "../work.js";
import { DropZone } from "./drop-zone.js";
import { ErrorAt, Labelled, TextField, useError } from "./fields.js";
import { reading } from "./jobs.js";
import { change, work } from "./state.js";
import { lanes } from "./workers.js";

const edit = (changes: Partial<Account>): void => change({ account: { ...work.value.account, ...changes } });

function Row({ position, index }: { position: Position; index: number }): VNode {
  const { positions, unit } = work.value.account;
  const field = `account.positions.${index}`;
  const set = (changes: Partial<Position>): void =>
    edit({ positions: positions.toSpliced(index, 1, { ...position, ...changes }) });
  const shared = { type: "text", autocomplete: "off", spellcheck: false, ...useError(field) } as const;
  return (
    <li>
      <input
        {...shared}
        id={field}
        aria-label={`Asset ${index + 1}`}
        list="assets"
        placeholder="asset"
        value={position.asset}
        onInput={(event) => set({ asset: event.currentTarget.value })}
      />
      <input
        {...shared}
        aria-label={`Amount ${index + 1}`}
        class="amount"
        placeholder={unit}
        value={position.amount}
        onInput={(event) => set({ amount: event.currentTarget.value })}
      />
      {index < positions.length && (
        <button
          type="button"
          class="remove"
          aria-label={`Remove ${position.asset}`}
          onClick={() => edit({ positions: positions.toSpliced(index, 1) })}
        >
          ×
        </button>
      )}
      <ErrorAt field={field} />
    </li>
  );
}

function Import(): VNode {
  const [text, setText] = useState("");
  const [said, setSaid] = useState<{ error?: string; notes?: readonly string[] }>({});
  const take = async (name: string, content: Blob): Promise<void> => {
    const { value, failure } =
      (await lanes.data.ask((engine) => engine.importPositions(work.value, name, content))) ?? {};
    setSaid({ error: failure?.message, notes: value?.notes });
    if (value) edit({ positions: value.positions, cash: value.cash ?? work.value.account.cash });
  };
  return (
    <>
      <details open={work.value.account.positions.length === 0 || undefined}>
        <summary>Paste or drop holdings</summary>
        <Labelled
          field="pasted"
          label="Pasted holdings"
          hint="A broker's table as it is, or a name and a number on each line."
        >
          <textarea
            id="pasted"
            rows={3}
            value={text}
            spellcheck={false}
            onInput={(event) => setText(event.currentTarget.value)}
          />
        </Labelled>
        <button
          type="button"
          class="button"
          disabled={text.trim() === ""}
          onClick={() => void take("pasted.csv", new Blob([text]))}
        >
          Use the pasted holdings
        </button>
        <DropZone label="Choose a file of holdings" onFiles={([file]) => void take(file.name, file)}>
          <p>Or drop your broker's export here.</p>
        </DropZone>
      </details>
      {said.error && (
        <p class="error" role="alert">
          {said.error}
        </p>
      )}
      {said.notes?.map((note) => (
        <p class="hint" key={note}>
          {note}
        </p>
      ))}
    </>
  );
}

/** The last row is always empty, and typing in it adds a position. */
export function Positions(): VNode {
  const { unit, positions, cash, value } = work.value.account;
  return (
    <fieldset>
      <legend>Holdings</legend>
      <div class="switch" role="radiogroup" aria-label="Amounts are">
        {(["shares", "weights"] as const).map((each) => (
          <label key={each}>
            <input type="radio" name="unit" checked={unit === each} onChange={() => edit({ unit: each })} /> {each}
          </label>
        ))}
      </div>
      <datalist id="assets">
        {reading.value.value?.series.map(({ name }) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <ul class="positions">
        {[...positions, { asset: "", amount: "" }].map((position, index) => (
          <Row key={index} position={position} index={index} />
        ))}
      </ul>
      <ErrorAt field="account" />
      {unit === "shares" ? (
        <TextField field="account.cash" label="Cash" text={cash} onChange={(text) => edit({ cash: text })} />
      ) : (
        <TextField
          field="account.value"
          label="Value"
          hint="What the portfolio is worth, cash included."
          text={value}
          onChange={(text) => edit({ value: text })}
        />
      )}
      <Import />
    </fieldset>
  );
}
