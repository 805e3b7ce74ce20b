// The kernel that finds and parses cells, against its plain twin and against the engine's own parser of numbers.
import { useSimd } from "@tailfolio/core-linalg";
import { seededRandom } from "@tailfolio/core-stats";
import { expect, it } from "vitest";
import { DelimitedGrid } from "../src/formats/delimited.js";

const random = seededRandom(1);
const pick = <Item>(items: Item[]) => items[random.integer(items.length)];
const digits = (count: number) => Array.from({ length: count }, () => random.integer(10)).join("");
const gridOf = (text: string) => new DelimitedGrid(new TextEncoder().encode(text), ",");

it("parses numbers of any length to the nearest double", () => {
  const spellings = [
    () => String(random.normal() / 100),
    () => `${digits(1)}.${digits(random.integer(19))}e-0${digits(1)}`,
    () => `-${digits(1 + random.integer(22))}`,
    () => `0.${"0".repeat(random.integer(8))}${digits(1 + random.integer(21))}`,
    // Exactly between two doubles.
    () => `${2 ** 52 + random.integer(1e9)}.5`,
  ];
  const rows = Array.from({ length: 800 }, () => Array.from({ length: 100 }, () => pick(spellings)()));
  const grid = gridOf(rows.join("\n"));
  const wrong = rows.flatMap((row, t) => row.filter((text, j) => grid.plainNumber(t, j, ".") !== Number(text)));
  expect(wrong).toEqual([]);
  expect(grid.plainRow(0, ".")!.filter(Number.isFinite).length).toBeGreaterThan(50);
});

it("finds the cells that the plain reader finds, across its windows and in a row longer than one", () => {
  const odd = [
    "",
    "-",
    ".",
    "-.5",
    "7.",
    "e-05",
    "1e-5",
    "1e-055",
    "1e-0",
    "1e-00",
    "1E-05",
    "-e-5",
    "2020-01-02",
    " 4 ",
    '"a,\n""b"""',
    'x"y',
    "é",
  ];
  const cell = () => (random.uniform() < 0.1 ? "text ".repeat(100) : pick(odd));
  const line = () => Array.from({ length: 1 + random.integer(9) }, cell).join() + pick(["\n", "\r\n", "\r"]);
  const lines = () => Array.from({ length: 5000 }, line).join("");
  const text = `${lines()}1,"${"long\n".repeat(250_000)}",2\n${lines()}3`;
  const read = (grid: DelimitedGrid) =>
    Array.from({ length: grid.rows }, (_, t) =>
      Array.from({ length: grid.width(t) }, (_, j) => `${grid.text(t, j)}|${grid.plainNumber(t, j, ".")}`).join(";"),
    );
  const fast = read(gridOf(text));
  useSimd(false);
  const plain = read(gridOf(text));
  useSimd(true);
  expect(fast).toEqual(plain);
  expect(() => gridOf(`${text},"open\n1,2\n`)).toThrow(`row ${plain.length} is never closed`);
});
