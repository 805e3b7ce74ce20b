import type { Inspection } from "@tailfolio/data";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type DataFile, FILE_USES } from "../work.js";
import { Markup, Notes } from "./answer.js";
import { DropZone } from "./drop-zone.js";
import { ErrorAt, FailureContext, Labelled, Settings } from "./fields.js";
import { reading, risk } from "./jobs.js";
import { PriceChart } from "./price-chart.js";
import { addFiles, change, download, work } from "./state.js";
import { lanes } from "./workers.js";

const percent = (value: number | undefined): string => (value === undefined ? "-" : `${(100 * value).toFixed(2)}%`);

async function addSimulatedMarket(): Promise<void> {
  const text = (await lanes.data.ask(async (engine) => ({ value: await engine.simulatedPrices() })))?.value;
  if (text !== undefined) await addFiles([new File([text], "simulated-market.csv")]);
}

export function Welcome(): VNode {
  return (
    <div class="welcome">
      <h2 class="title">Start with your prices</h2>
      <p>
        See how much you can lose, what to hold, and whether it would have worked. Your data never leaves this machine.
      </p>
      <DropZone label="Choose files" multiple onFiles={(files) => void addFiles(files)}>
        <p>Drop files of prices or returns here: CSV, Excel or JSON, as your vendor exports them.</p>
      </DropZone>
      <button type="button" class="button" onClick={() => void addSimulatedMarket()}>
        Use the simulated market
      </button>
    </div>
  );
}

function FileRow({ file }: { file: DataFile }): VNode {
  const replace = (...others: DataFile[]): void =>
    change({ files: work.value.files.flatMap((each) => (each === file ? others : each)) });
  return (
    <li>
      <button type="button" class="link" title="Save a copy" onClick={() => download(file.name, file.content)}>
        {file.name}
      </button>
      <select
        aria-label={`What ${file.name} holds`}
        value={file.use}
        onChange={(event) => replace({ ...file, use: event.currentTarget.value as DataFile["use"] })}
      >
        {FILE_USES.map((use) => (
          <option key={use}>{use}</option>
        ))}
      </select>
      <button type="button" class="remove" aria-label={`Remove ${file.name}`} onClick={() => replace()}>
        ×
      </button>
    </li>
  );
}

function FirstLook(): VNode {
  const answer = risk.isCurrent ? risk.value.value : undefined;
  const isHeld = work.value.account.positions.length > 0;
  return (
    <section class="first-look" aria-label="A first look at risk">
      {answer ? (
        <Markup html={answer.page.headline} />
      ) : (
        <p class="callout">{risk.failure.value?.message ?? "Forecasting the risk…"}</p>
      )}
      <p>
        {isHeld ? "These are your holdings. " : "These are equal weights. "}
        <a href="#/risk">{isHeld ? "See what the risk is made of" : "Enter your own holdings"}</a>
      </p>
    </section>
  );
}

function Series({ read }: { read: Inspection }): VNode {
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
    <article class={reading.isCurrent ? undefined : "stale"}>
      <h2 class="title">
        {assets.length} {assets.length === 1 ? "asset" : "assets"} and {read.periods.toLocaleString("en")} returns
      </h2>
      <FirstLook />
      <h2>How it was read</h2>
      <p class="lead">
        If a guess is wrong, correct it under Reading. A flag such as --input is the field of that name.
      </p>
      <Notes notes={read.notes} />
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
    </article>
  );
}

export function DataView(): VNode {
  const [read, failure] = [reading.value.value, reading.failure.value];
  return (
    <div class="journey">
      <form onSubmit={(event) => event.preventDefault()}>
        <FailureContext value={failure}>
          <fieldset>
            <legend>Files</legend>
            <ul class="files">
              {work.value.files.map((file) => (
                <FileRow key={file.id} file={file} />
              ))}
            </ul>
            <ErrorAt field="files" />
            <DropZone label="Choose files" multiple onFiles={(files) => void addFiles(files)}>
              <p>Drop more files here.</p>
            </DropZone>
          </fieldset>
          <fieldset>
            <legend>Reading</legend>
            <Settings
              name="reading"
              first={["assets", "from", "to", "input"]}
              more="More ways to correct the reading"
            />
          </fieldset>
        </FailureContext>
      </form>
      <div class="answer" aria-busy={reading.busy.value}>
        <div class="status" role="status">
          {reading.busy.value && <span class="working">Reading…</span>}
          {failure && <p class="callout warning">{failure.message}</p>}
        </div>
        {read && <Series read={read} />}
      </div>
    </div>
  );
}
