import type { VNode } from "preact";
import { Journey } from "./answer.js";
import { Settings } from "./fields.js";
import { risk, testOnThePast } from "./jobs.js";
import { Positions } from "./positions.js";
import { work } from "./state.js";

export function RiskView(): VNode {
  const isTested = risk.value.value?.page.sections.some(({ id }) => id === "track-record");
  const top = (
    <div class="actions">
      {work.value.account.positions.length === 0 && (
        <p class="hint">These are equal weights, until you enter holdings.</p>
      )}
      {isTested ? (
        <a href="#track-record">See how this VaR held in the past</a>
      ) : (
        <button
          type="button"
          class="button"
          disabled={risk.busy.value || !risk.isCurrent}
          onClick={() => void testOnThePast()}
        >
          Test this VaR on the past
        </button>
      )}
    </div>
  );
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
    </>
  );
  return <Journey job={risk} form={form} extras={{ top }} empty="The risk appears here." />;
}
