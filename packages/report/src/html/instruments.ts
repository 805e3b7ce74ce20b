import type { RiskResult } from "../results.js";
import { instrumentsTable, sensitivitiesTable } from "../tables/instruments.js";
import { type Section, chart, table } from "./markup.js";

export function instrumentsSection(result: RiskResult): Section | undefined {
  const { sensitivities, profiles = [] } = result;
  return (
    sensitivities && {
      title: "Instruments",
      lead: "Delta, gamma and vega are slopes of one unit's quoted price. Each chart revalues the whole book after a sudden move, which the other prices, rates and volatilities follow.",
      content: [
        ...profiles.map((profile) => chart(`Gain against a move in ${profile.name}`, { kind: "profile", ...profile })),
        table(instrumentsTable(result)),
        table(sensitivitiesTable(result)),
      ],
    }
  );
}
