// The risk of any list of positions on one fit and one set of scenarios, which is all that the routine asks.
import { dot } from "@tailfolio/core-linalg";
import {
  type RiskSummary,
  type Vector,
  blaming,
  context,
  informedContext,
  portfolioRisk,
  shortfallMeasure,
} from "@tailfolio/core-plugin";
import type { BookForecast } from "../book/book-forecast.js";
import type { Position } from "../book/book.js";
import { inMoney, riskOf } from "../window/describe.js";
import type { FittedWindow } from "../window/fitted-window.js";

export type Losses = Pick<RiskSummary, "valueAtRisk" | "expectedShortfall">;

export class Gains {
  /** @param capital The money that a weight of 1 stands for. */
  constructor(
    readonly fitted: FittedWindow,
    readonly view: BookForecast,
    readonly capital: number,
  ) {}

  weightsOf(positions: readonly Position[]): Vector {
    return this.view.weigh(positions).weights;
  }

  /** As a share of the capital, with the interest on cash. */
  riskOf(positions: readonly Position[], alpha = this.fitted.alpha): RiskSummary {
    const { forecast } = this.view;
    const { weights, cash } = this.view.weigh(positions);
    return riskOf({ ...this.fitted, alpha }, forecast, weights, cash * this.fitted.interest(forecast.horizon));
  }

  /** For each column, its share of these positions' shortfall for a weight of 1, also where they net to nothing in it. */
  slopesOf(positions: readonly Position[]): Vector | undefined {
    const [{ forecast }, { estimator, alpha }] = [this.view, this.fitted];
    const weights = this.weightsOf(positions);
    if (!weights.some(Boolean)) return undefined;
    const slopes = new Float64Array(weights.length);
    const setting = informedContext(forecast, context());
    blaming(estimator, () => portfolioRisk(shortfallMeasure(alpha), forecast, setting).at(weights, slopes));
    const total = dot(weights, slopes);
    return total !== 0 && Number.isFinite(total) ? slopes.map((slope) => slope / total) : undefined;
  }

  /** In money. */
  lossesOf(positions: readonly Position[]): Losses {
    const { valueAtRisk, expectedShortfall } = inMoney(this.riskOf(positions), this.capital);
    return { valueAtRisk, expectedShortfall };
  }
}
