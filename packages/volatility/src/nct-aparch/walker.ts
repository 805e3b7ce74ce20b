import type { SeriesWalker } from "@tailfolio/core-plugin";
import type { Distribution, Random } from "@tailfolio/core-stats";
import type { PortfolioFit } from "./refinements.js";
import { shapeOf } from "./shape-table.js";

/** One portfolio's filter along a simulated path. `variance` is the squared scale, and the law's own variance is above 1. */
export class FilterWalker implements SeriesWalker {
  readonly mean: number;
  readonly innovations: Distribution;
  variance = 0;

  /** `unit` takes the fit's returns to the portfolio's. */
  constructor(
    private readonly fit: PortfolioFit,
    private readonly unit: number,
  ) {
    this.mean = fit.location * unit;
    this.innovations = shapeOf(fit.cell).law;
    this.restart();
  }

  draw(random: Random): number {
    return this.mean + Math.sqrt(this.variance) * this.innovations.quantile(random.uniform());
  }

  observe(value: number): void {
    const { omega, alpha, beta, gamma } = this.fit.filter;
    const news = Math.abs(value - this.mean) - gamma * (value - this.mean);
    this.variance = omega * this.unit * this.unit + alpha * news * news + beta * this.variance;
  }

  restart(): void {
    this.variance = this.fit.variance * this.unit * this.unit;
  }
}
