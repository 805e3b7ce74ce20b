// The dual simplex method, against the enumeration of vertices, closed forms and HiGHS.
import { dot, filled, sum } from "@tailfolio/core-linalg";
import { DualSimplex, constraintsOf, lowestVertex, polytopeOf } from "@tailfolio/core-plugin/engine";
import { seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { expect, it } from "vitest";
import { DualProgramme } from "../src/programming/dual-programme.js";
import { loadHighs } from "../src/programming/highs.js";
import { TableauProgramme } from "../src/programming/tableau-programme.js";
import { expectClose, randomLimits } from "./fixtures.js";

const whole = (least: number, most: number) => fc.integer({ min: least, max: most });
const pair = fc.tuple(whole(-3, 3), whole(-3, 3));

// Small whole numbers give many ties, parallel rows and empty polygons.
it("finds the best corner of a polygon, or that there is none, as rows are added", () =>
  fc.assert(
    fc.property(pair, fc.array(fc.tuple(pair, whole(-4, 4)), { maxLength: 6 }), (costs, added) => {
      const simplex = new DualSimplex();
      for (const cost of costs) simplex.addVariable(-2, 2, cost);
      const rows: [number[], number][] = [-1, 1].flatMap((way) => [[[way, 0], 2] as never, [[0, way], 2] as never]);
      for (const [slopes, limit] of added) {
        rows.push([slopes, limit]);
        simplex.addRow(Float64Array.from(slopes), -Infinity, limit);
        const values = rows
          .flatMap(([[a, b], e]) =>
            rows.map(([[c, d], f]) => [(e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)]),
          )
          .filter(([x, y]) => rows.every(([[a, b], most]) => a * x + b * y <= most + 1e-9))
          .map(([x, y]) => costs[0] * x + costs[1] * y);
        expect(simplex.solve()).toBe(values.length > 0 ? "optimal" : "infeasible");
        if (values.length === 0) return;
        expect(dot(Float64Array.from(costs), simplex.point())).toBeCloseTo(Math.min(...values), 9);
        expect(simplex.error()).toBeLessThan(1e-9);
      }
    }),
    { numRuns: 400 },
  ));

it("fills the cheapest assets first under a cap", () => {
  const random = seededRandom(1);
  const slopes = filled(500, 0).map(() => random.normal());
  const rows = [{ name: "the budget", coefficients: filled(500, 1), lower: 1, upper: 1 }];
  const vertex = lowestVertex({ lower: filled(500, 0), upper: filled(500, 0.01), rows }, slopes)!;
  expect(dot(slopes, vertex)).toBeCloseTo(0.01 * sum(slopes.slice().sort().subarray(0, 100)), 12);
});

it("does not hold a variable outside the budget to the budget", () => {
  const rows = [{ name: "the budget", coefficients: Float64Array.of(1, 0), lower: 1, upper: 1 }];
  const box = { lower: Float64Array.of(0, 0), upper: Float64Array.of(1, 50), rows };
  expect([...lowestVertex(box, Float64Array.of(0, -1))!]).toEqual([1, 50]);
});

it("agrees with HiGHS, which is handed several cuts of each scenario at once", async () => {
  const [highs, assets] = [await loadHighs(), [..."ABCDEFGH"]];
  fc.assert(
    fc.property(fc.nat(), fc.boolean(), (seed, isTail) => {
      const random = seededRandom(seed);
      const { limits, holdings } = randomLimits(assets, seed);
      const polytope = polytopeOf(constraintsOf(limits, assets, holdings));
      const draw = () => polytope.lower.map(() => random.normal());
      const cuts = Array.from({ length: 90 }, (_, k) => ({ scenario: k % 30, slopes: draw() }));
      const [masses, tilt] = [filled(30, 0.13), draw()];
      const programmes = [
        new TableauProgramme(polytope, masses, isTail),
        new DualProgramme(highs, polytope, masses, isTail),
      ];
      const [ours, theirs] = programmes.map((programme) => {
        programme.addCuts(cuts);
        programme.setTilt(tilt);
        const { point } = programme.solve()!;
        programme.dispose();
        return point;
      });
      expectClose(ours, theirs, 1e-7);
    }),
    { numRuns: 40 },
  );
});
