import { optimize } from "@tailfolio/portfolio";
import { ledoitWolf } from "@tailfolio/volatility";
const returns: number[][] = Array.from({ length: 60 }, (_, t) => [0.02 * Math.sin(t), 0.01 * Math.cos(2 * t)]);
const { weights } = await optimize(returns, { assets: ["A", "B"], estimator: ledoitWolf(), objective: "min-variance" });
console.log(weights.B > weights.A, (weights.A + weights.B).toFixed(9));
