// A page's security policy refuses to compile WebAssembly, and `ulimit -v` refuses its memory.
import { lazyKernel } from "@tailfolio/core-linalg";
import { minEs } from "@tailfolio/downside-risk";
import { afterEach, expect, it, vi } from "vitest";
import { choose, sampleForecast } from "./fixtures.js";

vi.mock("highs", () => ({ default: () => Promise.reject(new WebAssembly.CompileError("Refused")) }));
afterEach(() => vi.restoreAllMocks());

it.each(["Module", "Memory"])("a kernel gives way to its twin when a %s is refused", (what) => {
  const empty = btoa("\0asm\x01\0\0\0");
  expect(lazyKernel(empty, 1)()).toBeDefined();
  vi.spyOn(WebAssembly, what).mockImplementation(function () {
    throw new RangeError("Refused");
  });
  expect(lazyKernel(empty, 1)()).toBeUndefined();
});

it("a linear programme that needs HiGHS is solved without it, with a convex form or none", async () => {
  const [forecast, objective] = [sampleForecast(900, 3), minEs({ alpha: 0.5 })];
  const formless = { ...objective, pose: (...given) => ({ ...objective.pose(...given), form: undefined }) };
  const [first, second] = [await choose(forecast, objective), await choose(forecast, formless)];
  expect(first.notes).toEqual([expect.stringContaining("WebAssembly is refused")]);
  expect(second.measure.value).toBeCloseTo(first.measure.value, 9);
});
