// What a study assumed, what went wrong in it, and how to run it again.
import type { Provenance, StrategyResult, StudyResult } from "@tailfolio/backtest";
import { percent } from "../tables/figures.js";
import { type Content, type Section, facts, folded, list, markup, paragraph } from "./markup.js";

export function notesSection(
  { notes, benchmark, leftOut }: StudyResult,
  strategies: readonly StrategyResult[],
): Section {
  const absences = leftOut.map(
    ({ asset, reason, rebalances, first, last }) =>
      `${asset}: ${reason}, at ${rebalances} rebalances from ${first} to ${last}`,
  );
  const sales = [...strategies, benchmark].flatMap(({ name, forcedSales }) =>
    forcedSales.map(({ asset, date, weight }) => `${name}: ${percent(weight)} in ${asset}, on ${date}`),
  );
  const parts = [
    list(notes),
    absences.length > 0 && folded(`Assets left out of some windows (${absences.length})`, list(absences)),
    sales.length > 0 &&
      folded(`Holdings sold at their last price when their returns stopped (${sales.length})`, list(sales)),
    ...strategies.map((strategy) => strategyNotes(strategy, notes)),
  ];
  return {
    title: "Notes",
    content: parts.some(Boolean) ? parts : paragraph("There are no notes, and no model failed."),
  };
}

function strategyNotes({ name, notes: all, rebalances }: StrategyResult, shown: readonly string[]): Content {
  const notes = all.filter((note) => !shown.includes(`${name}: ${note}`));
  const fallbacks = rebalances.filter(({ status }) => status === "fallback");
  const datesByReason = new Map<string, string[]>();
  for (const { date, reason = "" } of fallbacks) {
    if (!datesByReason.has(reason)) datesByReason.set(reason, []);
    datesByReason.get(reason)?.push(date);
  }
  const failures = [...datesByReason].map(([reason, dates]) => `Kept the holdings on ${dates.join(", ")}. ${reason}`);
  const counts = Object.entries({ note: notes.length, fallback: fallbacks.length })
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => `${count} ${noun}${count === 1 ? "" : "s"}`);
  return counts.length > 0 && folded(`${name}: ${counts.join(", ")}`, list([...notes, ...failures]));
}

export function provenanceSection({ provenance }: StudyResult): Section {
  const { study, versions, runtime, data } = provenance;
  const series = typeof study.benchmark === "object" && "series" in study.benchmark;
  const flags = [
    study.riskFree === "series" ? "--risk-free" : [],
    series ? "--benchmark" : [],
    (data.side ?? []).filter((name) => name !== "benchmark").map((name) => `--side ${name}=FILE`),
  ].flat();
  const rates = flags.length > 0 ? ` Add the same ${flags.join(" and ")}.` : "";
  return {
    title: "Reproduce",
    content: [
      facts([
        ["Data", `${data.kind} returns from ${data.first} to ${data.last}`],
        ["SHA-256", markup`<code>${data.hash}</code>`],
        ["Seed", study.seed],
        ["Runtime", runtime ?? "not recorded"],
        [
          "Versions",
          Object.entries(versions)
            .map(([name, version]) => `${name} ${version}`)
            .join(", "),
        ],
      ]),
      paragraph(
        `Save this as study.json, and run "tailfolio backtest FILE --config study.json" on the same data, with the same data flags, plugins and further files.${rates}`,
      ),
      markup`<pre id="study">${printableJson(studyFile(study))}</pre>`,
    ],
  };
}

/** The study in the keys of a study file of format 1, with each run as a strategy of its own. */
function studyFile({ riskFree, strategies, benchmark, ...settings }: Provenance["study"]): object {
  return {
    format: 1,
    ...settings,
    window: settings.window > 0 ? settings.window : undefined,
    riskFree: riskFree === "series" ? undefined : riskFree,
    benchmark:
      typeof benchmark !== "object"
        ? benchmark
        : "weights" in benchmark
          ? benchmark.weights
          : benchmark.series === "cash"
            ? "cash"
            : undefined,
    strategies: strategies.map(
      ({ name, estimator, objective, policy, solver, expectedReturns, weights, limits, seed }) => ({
        name,
        ...(weights
          ? { estimator: estimator === "none" ? undefined : estimator, weights }
          : { estimator, objective: objective === "none" ? undefined : objective }),
        ...{ policy, solver, expectedReturns },
        limits: Object.keys(limits).length > 0 ? limits : undefined,
        seeds: seed === settings.seed ? undefined : [seed],
      }),
    ),
  };
}

/** The page would replace a control character in a name, and YAML refuses some others, so they are written as escapes. */
function printableJson(value: object): string {
  const escape = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, null, 2).replace(/[\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]/g, escape);
}
