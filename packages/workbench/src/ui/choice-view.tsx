import type { VNode } from "preact";
import { Journey, SaveButton } from "./answer.js";
import { Settings } from "./fields.js";
import { FrontierPicker } from "./frontier-picker.js";
import { choice } from "./jobs.js";
import { Limits } from "./limits.js";
import { Positions } from "./positions.js";

export function ChoiceView(): VNode {
  const answer = choice.value.value;
  const top = answer && (
    <>
      <div class="actions">
        <SaveButton job={choice} name="weights.csv" label="Save the weights as CSV" />
        {answer.hasTrades ? (
          <SaveButton job={choice} name="trades.csv" label="Save the trades as CSV" />
        ) : (
          <p class="hint">Enter shares or cash under Holdings to get the trades.</p>
        )}
      </div>
      <FrontierPicker result={answer.result} />
    </>
  );
  const form = (
    <>
      <fieldset>
        <legend>Goal</legend>
        <Settings name="choice" first={["objective", "estimator", "window"]} more="More settings" />
      </fieldset>
      <Limits />
      <Positions />
    </>
  );
  return <Journey job={choice} form={form} extras={{ top }} empty="The weights appear here." />;
}
