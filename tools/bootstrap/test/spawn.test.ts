import { expect, it } from "vitest";
import { quoteForWindows } from "../spawn.js";

it.each([
  ["--project", "--project"],
  ["", '""'],
  ["a b & calc", '"a b & calc"'],
  ["--filter=!site", '"--filter=!site"'],
  ['say "a|b"', '"say ""a|b"""'],
  ["C:\\my files\\", '"C:\\my files\\\\"'],
  ["%PATH%", '"%%cd:~,%PATH%%cd:~,%"'],
])("quotes %s for cmd.exe", (argument, quoted) => expect(quoteForWindows(argument)).toBe(quoted));

it("refuses a line break, which would start another command", () => {
  expect(() => quoteForWindows("a\nb")).toThrow("line break");
});
