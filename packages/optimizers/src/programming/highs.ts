import { lazy } from "@tailfolio/core-plugin";
import type { Highs } from "highs";

/** HiGHS is 3.5 MB of WebAssembly, so it is loaded on first use. Nothing where WebAssembly is absent or refused. */
export const loadHighs: () => Promise<Highs | undefined> = /* @__PURE__ */ lazy(() =>
  import("highs").then(({ default: load }) => load()).catch(() => undefined),
);
