import { lazy } from "@tailfolio/core-plugin";
import type { Highs } from "highs";

/** HiGHS is 3.5 MB of WebAssembly, so it is loaded when the first linear programme is solved. */
export const loadHighs: () => Promise<Highs> = /* @__PURE__ */ lazy(async () => (await import("highs")).default());
