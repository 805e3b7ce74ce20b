import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Reading } from "../engine/engine.js";
import { counted } from "../wording.js";
import { filesFor, isFilled } from "../work.js";
import { Markup } from "./answer.js";
import { Labelled } from "./controls.js";
import { DropZone } from "./drop-zone.js";
import { Fold, Settings, fieldsIn } from "./fields.js";
import { FileList } from "./file-list.js";
import { addFiles, guarded } from "./files.js";
import { reading, risk } from "./jobs.js";
import { Journey } from "./journey.js";
import { PriceChart } from "./price-chart.js";
import { Remarks, Said } from "./remarks.js";
import { isHeld } from "./risk-view.js";
import { change, work } from "./state.js";
import { lanes } from "./workers.js";

const percent = (value: number | undefined): string => (value === undefined ? "-" : `${(100 * value).toFixed(2)}%`);

async function addSimulatedMarket(): Promise<void> {
  const { value, failures } = await lanes.data.ask((engine) => engine.simulatedPrices());
  if (value === undefined) throw new Error(failures?.[0].message);
  await addFiles([new File([value], "simulated-market.csv")]);
}

export function Welcome(): VNode {
  return (
    <div class="welcome">
      <h2 class="title">Start with your prices</h2>
      <p>
        See how much you can lose, what to hold, and whether it would have worked. Your data never leaves this machine.
      </p>
      <DropZone label="Choose files" multiple onFiles={addFiles}>
        <p>
          Drop files of prices or returns here, or a folder of them: CSV, Excel or JSON, as your vendor exports them.
        </p>
      </DropZone>
      <button type="button" class="button" onClick={() => void guarded(addSimulatedMarket)}>
        Use the simulated market
      </button>
    </div>
  );
}

function FirstLook({ read }: { read: Reading }): VNode {
  const answer = risk.isCurrent ? risk.value : undefined;
  const [failure] = risk.failures;
  const all = read.series.length;
  const spread = answer && answer.held < all ? ` in ${answer.held} of the ${all} assets` : "";
  const isSaid = (message: string): boolean => read.remarks.some((remark) => remark.message === message);
  return (
    <section class="first-look" aria-label="A first look at risk">
      {answer ? (
        <Markup html={answer.page.headline} />
      ) : (
        <p class={failure ? "callout refusal" : "callout"}>
          {failure ? <Said remark={failure} /> : "Forecasting the risk…"}
        </p>
      )}
      <p>
        {answer && (isHeld() ? "These are your holdings. " : `These are equal weights${spread}. `)}
        <a href="#/risk">{isHeld() ? "See what the risk is made of" : "Enter your own holdings"}</a>
      </p>
      {answer && <Remarks remarks={answer.remarks.filter(({ message }) => !isSaid(message))} />}
    </section>
  );
}

function Series({ read }: { read: Reading }): VNode {
  const [picked, pick] = useState("");
  const assets = read.series.map(({ name }) => name);
  const asset = assets.includes(picked) ? picked : assets[0];
  const columns = [
    "asset",
    "first",
    "first value",
    "last",
    "last value",
    "missing",
    "mean",
    "volatility",
    "worst",
    "best",
  ];
  return (
    <>
      <h2 class="title">
        {counted(assets.length, "asset")} and {counted(read.periods, "return")}
      </h2>
      {read.isUsable && <FirstLook read={read} />}
      <Remarks remarks={read.remarks} info="How it was read" open />
      <h2>{read.input === "prices" ? "Prices" : "Growth of the returns"}</h2>
      <Labelled field="plotted" label="Asset">
        <select id="plotted" value={asset} onChange={(event) => pick(event.currentTarget.value)}>
          {assets.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </Labelled>
      <PriceChart asset={asset} />
      <h2>Series</h2>
      <p class="lead">Values are as in the file, and the statistics are of one period's returns.</p>
      <div class="scroll tall" tabIndex={0} role="region" aria-label="Series">
        <table>
          <thead>
            <tr>
              {columns.map((name) => (
                <th scope="col" key={name}>
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {read.series.map(({ name, first, last, missing, statistics: of }) => (
              <tr key={name}>
                <th scope="row">{name}</th>
                {[
                  first.date,
                  Number(first.value.toPrecision(7)),
                  last.date,
                  Number(last.value.toPrecision(7)),
                  missing,
                  ...[of?.mean, of?.standardDeviation, of?.minimum, of?.maximum].map(percent),
                ].map((cell, k) => (
                  <td key={k}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

export function DataView(): VNode {
  const read = reading.value;
  const { reading: typed } = work.value;
  const ofAFile = fieldsIn("file").map(({ name }) => name);
  const shared = fieldsIn("reading").filter(({ name }) => ofAFile.includes(name));
  const isShared =
    filesFor(work.value, "prices or returns").length > 1 || shared.some(({ name }) => isFilled(typed[name]));
  const form = (
    <>
      <fieldset id="files">
        <legend>Files</legend>
        <FileList />
        {isShared && (
          <Fold
            title="Correct all these files"
            path="reading"
            fields={shared}
            form={typed}
            onChange={(next) => change({ reading: next })}
          />
        )}
        <DropZone label="Choose files" multiple onFiles={addFiles}>
          <p>Drop more files here.</p>
        </DropZone>
      </fieldset>
      <fieldset>
        <legend>The market</legend>
        <Settings
          name="reading"
          first={["assets", "from", "to"]}
          more="Currency, frequency, gaps and more"
          except={ofAFile}
        />
      </fieldset>
    </>
  );
  return (
    <Journey
      job={reading}
      failures={read && reading.isCurrent && !read.isUsable ? read.refused : reading.failures}
      form={form}
    >
      {read && <Series read={read} />}
    </Journey>
  );
}
