import type { Plugin } from "@tailfolio/core-plugin";
import downsideRisk from "@tailfolio/downside-risk";
import higherMoments from "@tailfolio/higher-moments";
import markovChain from "@tailfolio/markov-chain";
import optimizers from "@tailfolio/optimizers";
import volatility from "@tailfolio/volatility";

/** Every built-in plugin. */
export const plugins: readonly Plugin[] = [volatility, optimizers, downsideRisk, higherMoments, markovChain];
