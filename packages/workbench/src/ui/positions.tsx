import type { VNode } from "preact";
import { useContext } from "preact/hooks";
import { counted } from "../wording.js";
import { type DataFile, filesFor, unitOf } from "../work.js";
import { AssetRows } from "./asset-rows.js";
import { RemoveButton, TextField } from "./controls.js";
import { Fold, fieldsIn } from "./fields.js";
import { removeFile } from "./files.js";
import { ImportAccount } from "./import-account.js";
import { statements } from "./jobs.js";
import { ErrorAt, Failures, reveal } from "./remarks.js";
import { changeAccount, download, work } from "./state.js";

const MOST_ROWS = 300;

const figure = (value: number | undefined): string => value?.toLocaleString("en", { maximumFractionDigits: 6 }) ?? "";

/** Goes to the typed row that replaces a statement's shares, which starts as their sum. */
function typeOver(asset: string): void {
  const { positions } = work.value.account;
  const rows = [...(statements.value?.values() ?? [])]
    .flat()
    .filter(({ name, type }) => name === asset && type === undefined);
  const amount = String(Number(rows.reduce((sum, { quantity }) => sum + quantity, 0).toFixed(9)));
  if (!positions.some((each) => each.asset === asset)) changeAccount({ positions: [...positions, { asset, amount }] });
  reveal(`account.positions.${work.value.account.positions.findIndex((each) => each.asset === asset)}`);
}

/** A statement's rows as they were read, with those that cannot be valued first. */
function Statement({ file, faulty }: { file: DataFile; faulty: readonly string[] }): VNode {
  const all = statements.value?.get(file.id) ?? [];
  const rows = all
    .toSorted((a, b) => Number(faulty.includes(b.name)) - Number(faulty.includes(a.name)))
    .slice(0, MOST_ROWS);
  return (
    <li>
      <button type="button" class="link" title="Save a copy" onClick={() => download(file.name, file.content)}>
        {file.name}
      </button>
      <RemoveButton label={`Remove ${file.name}`} onRemove={() => removeFile(file)} />
      <div class="statement" tabIndex={0} role="region" aria-label={`The rows of ${file.name}`}>
        <table>
          <thead>
            <tr>
              {["name", "quantity", "stated value"].map((name) => (
                <th scope="col" key={name}>
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ name, type, quantity, currency, stated }, k) => (
              <tr key={k} class={faulty.includes(name) ? "faulty" : undefined}>
                <th scope="row">
                  {name} {type !== undefined && type !== name.toLowerCase() && <span class="hint">{type}</span>}
                </th>
                <td>
                  {type === undefined ? (
                    <button type="button" class="link" title="Change this" onClick={() => typeOver(name)}>
                      {figure(quantity)}
                    </button>
                  ) : (
                    figure(quantity)
                  )}
                </td>
                <td>{stated?.value !== undefined && `${figure(stated.value)} ${stated.currency ?? currency ?? ""}`}</td>
              </tr>
            ))}
          </tbody>
        </table>
        {all.length > rows.length && <p class="hint">And {counted(all.length - rows.length, "more row")}.</p>}
      </div>
    </li>
  );
}

function leaveOut(names: readonly string[]): void {
  const { options = {} } = work.value.account;
  const quoted = names.map((name) => (/[,"'()[\]{}]/.test(name) ? JSON.stringify(name) : name));
  changeAccount({ options: { ...options, skip: [String(options.skip ?? "").trim() || [], quoted].flat().join(", ") } });
}

export function Positions(): VNode {
  const { positions, cash, value, options = {} } = work.value.account;
  const [unit, files] = [unitOf(work.value), filesFor(work.value, "holdings")];
  const failure = useContext(Failures).find(({ fields }) => fields[0] === "account");
  const faulty = failure?.assets ?? [];
  return (
    <fieldset id="account">
      <legend>Holdings</legend>
      {files.length === 0 ? (
        <div class="switch" role="radiogroup" aria-label="Amounts are">
          {(["shares", "weights"] as const).map((each) => (
            <label key={each}>
              <input type="radio" name="unit" checked={unit === each} onChange={() => changeAccount({ unit: each })} />{" "}
              {each}
            </label>
          ))}
        </div>
      ) : (
        <>
          <ul class="files">
            {files.map((file) => (
              <Statement key={file.id} file={file} faulty={faulty} />
            ))}
          </ul>
          <p class="hint">Shares typed below replace those in the statement, or add a position.</p>
        </>
      )}
      <AssetRows
        path="account.positions"
        rows={positions}
        labels={["Asset", "Amount"]}
        placeholder={unit === "shares" ? "shares" : "25%"}
        faulty={faulty}
        onChange={(rows, said) => changeAccount({ positions: rows }, said)}
      />
      <ErrorAt field="account" />
      {faulty.length > 0 && failure?.fields.includes("account.options.skip") && (
        <button type="button" class="button" onClick={() => leaveOut(faulty)}>
          Leave {faulty.length === 1 ? "it" : "them"} out
        </button>
      )}
      {unit === "shares" ? (
        <>
          <TextField
            field="account.cash"
            label="Cash"
            hint={files.length > 0 ? "In place of the statement's own, in the prices' currency." : undefined}
            text={cash}
            onChange={(text) => changeAccount({ cash: text })}
          />
          <Fold
            title="Prices, curves, rows left out"
            path="account.options"
            fields={fieldsIn("account")}
            form={options}
            onChange={(next) => changeAccount({ options: next })}
          />
        </>
      ) : (
        <TextField
          field="account.value"
          label="Value"
          hint="What the portfolio is worth, cash included."
          text={value}
          onChange={(text) => changeAccount({ value: text })}
        />
      )}
      <ImportAccount />
    </fieldset>
  );
}
