import type { VNode } from "preact";
import { Report } from "./answer.js";
import { Settings } from "./fields.js";
import { FrontierPicker } from "./frontier-picker.js";
import { choice } from "./jobs.js";
import { Journey } from "./journey.js";
import { Limits } from "./limits.js";
import { Positions } from "./positions.js";

export function ChoiceView(): VNode {
  const answer = choice.value;
  const form = (
    <>
      <fieldset>
        <legend>Goal</legend>
        <Settings
          name="choice"
          first={["objective", "estimator", "window", "benchmark", "cost"]}
          more="More settings"
        />
      </fieldset>
      <Limits />
      <Positions />
    </>
  );
  return (
    <Journey job={choice} form={form}>
      <Report job={choice} tables={["weights", "trades"]}>
        {!answer?.files.has("trades.csv") && <p class="hint">Enter shares or cash under Holdings to get the trades.</p>}
        {answer && <FrontierPicker result={answer.result} />}
      </Report>
    </Journey>
  );
}
