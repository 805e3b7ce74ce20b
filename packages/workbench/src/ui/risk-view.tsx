import type { VNode } from "preact";
import { filesFor, isBlank } from "../work.js";
import { Report } from "./answer.js";
import { Settings } from "./fields.js";
import { risk, testOnThePast } from "./jobs.js";
import { Journey } from "./journey.js";
import { Limits } from "./limits.js";
import { Positions } from "./positions.js";
import { catalogue, change, work } from "./state.js";

export const isHeld = (): boolean =>
  !work.value.account.positions.every(isBlank) || filesFor(work.value, "holdings").length > 0;

export function RiskView(): VNode {
  const isTested = risk.value?.page.sections.some(({ id }) => id === "track-record");
  const { checksLimits = false } = work.value;
  const form = (
    <>
      <Positions />
      <fieldset>
        <legend>Forecast</legend>
        <Settings
          name="risk"
          first={["horizon", "alpha", "estimator", "window", "stress", "shock"]}
          more="More settings"
        />
      </fieldset>
      {catalogue.value?.checksLimits && (
        <Limits hidden={!checksLimits}>
          <label>
            <input type="checkbox" checked={checksLimits} onChange={() => change({ checksLimits: !checksLimits })} />
            Check the holdings against my limits
          </label>
        </Limits>
      )}
    </>
  );
  return (
    <Journey job={risk} form={form}>
      <Report job={risk} tables={["positions"]}>
        <div class="actions">
          {isTested ? (
            <a href="#track-record">See how this VaR held in the past</a>
          ) : (
            <button type="button" class="button" disabled={!risk.isCurrent} onClick={testOnThePast}>
              Test this VaR on the past
            </button>
          )}
          {!isHeld() && risk.isCurrent && <p class="hint">These are equal weights, until you enter holdings.</p>}
        </div>
      </Report>
    </Journey>
  );
}
