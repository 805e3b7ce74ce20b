import { costModels } from "@tailfolio/backtest";
import type { Plugin } from "@tailfolio/core-plugin";
import { readersPlugin } from "@tailfolio/data";
import downsideRisk from "@tailfolio/downside-risk";
import factorModels from "@tailfolio/factor-models";
import higherMoments from "@tailfolio/higher-moments";
import instruments from "@tailfolio/instruments";
import markovChain from "@tailfolio/markov-chain";
import optimizers from "@tailfolio/optimizers";
import volatility from "@tailfolio/volatility";

/** Every built-in plugin. */
export const plugins: readonly Plugin[] = [
  volatility,
  optimizers,
  downsideRisk,
  higherMoments,
  markovChain,
  factorModels,
  instruments,
  costModels,
  readersPlugin,
];
