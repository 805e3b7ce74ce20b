import type { VNode } from "preact";
import { Settings } from "./fields.js";

/** One mandate serves both the choice and the study. */
export function Limits(): VNode {
  return (
    <fieldset>
      <legend>Limits</legend>
      <Settings name="limits" first={["maxWeight", "minWeight"]} more="More limits" />
    </fieldset>
  );
}
