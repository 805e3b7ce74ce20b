// From a study that names files to the returns and the study that `backtest` takes.
import type { BenchmarkChoice, AnyStudy, Weights } from "@tailfolio/backtest";
import { loadPlugins } from "@tailfolio/backtest/node";
import {
  InputError,
  type Plugin,
  type Registry,
  type Returns,
  createRegistry,
  selectAssets,
} from "@tailfolio/core-plugin";
import { type ReadOptions, companionOptions } from "@tailfolio/data";
import { loadReturns, loadSideData, loadWeights } from "@tailfolio/data/node";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { readDocument } from "./document.js";
import { resolveRiskFree } from "./flags/data.js";
import { withSideData } from "./flags/side.js";
import { type StudyFile, readStudyFile } from "./study-file.js";

export interface LoadedStudy {
  readonly returns: Returns;
  /** Its notes say how the files were read. */
  readonly study: AnyStudy;
}

/** The worst periods are those in which even the tangency portfolio chosen with hindsight did worst. */
const EVALUATION = { hindsight: { estimator: "sample", objective: "max-sharpe" } };

const isDocument = (path: string): boolean => /\.(json|ya?ml)$/i.test(path);
const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

export async function loadStudyFile(path: string, builtIn: readonly Plugin[]): Promise<LoadedStudy> {
  const file = readStudyFile(path);
  const own = await Promise.all(file.plugins.map((name) => loadPlugins(name, file.folder)));
  return loadFiles(file, createRegistry([...builtIn, ...own.flat()]));
}

/** Reads the files that a study names, with the readers among `registry`. */
export async function loadFiles(file: StudyFile, registry: Registry): Promise<LoadedStudy> {
  const { files, readOptions, study } = file;
  if (files.length === 0)
    throw new InputError(
      "backtest needs data. Name a file of prices or returns, or list it in the study under data.files.",
    );
  if (file.volumes !== undefined && study.portfolioSize === undefined && !study.costModels?.length)
    throw new InputError("Volumes have no effect without a size to trade. Give --portfolio-size, in their currency.");
  const reading = new Reading(readOptions, registry);
  const { returns, benchmark } = await reading.data(file);
  const interest = await resolveRiskFree(file.riskFree, returns, readOptions, reading.extensions);
  const sideLevels = { ...file.sideLevels, ...(file.volumes !== undefined && { volumes: file.volumes }) };
  const table = await withSideData(
    { returns, notes: [...interest.notes] },
    { ...file, sideLevels },
    readOptions,
    reading.extensions,
  );
  const weights = file.weights === undefined ? undefined : await reading.weights(file.weights);
  // In a file, a strategy's weights may be a path too.
  const strategies = Array.isArray(study.strategies)
    ? await Promise.all(
        study.strategies.map(async (each) =>
          each?.weights ? { ...each, weights: await reading.weights(each.weights) } : each,
        ),
      )
    : study.strategies;
  return {
    returns: table.returns,
    study: {
      ...study,
      ...{ strategies, weights, benchmark, riskFree: interest.riskFree, plugins: registry.plugins },
      evaluation: study.evaluation === true ? EVALUATION : study.evaluation,
      notes: [...reading.notes, ...table.notes, ...(study.notes ?? [])],
    },
  };
}

/** Reads the files of one study, and gathers what the readers say. */
export class Reading {
  readonly notes: string[] = [];
  readonly #companion: ReadOptions;
  readonly extensions;

  constructor(
    private readonly options: ReadOptions,
    registry: Registry,
  ) {
    this.#companion = companionOptions(options);
    this.extensions = { readers: registry.definitions("readers") };
  }

  /** A benchmark's name is a column of the data, among the assets chosen or not, or else a file. */
  async data({
    files,
    benchmark,
    folder = ".",
  }: StudyFile): Promise<{ returns: Returns; benchmark?: BenchmarkChoice }> {
    const { assets } = this.options;
    const path =
      typeof benchmark === "string" && isFile(resolve(folder, benchmark)) ? resolve(folder, benchmark) : undefined;
    const extra = typeof benchmark === "string" && !path && assets && !assets.includes(benchmark) ? [benchmark] : [];
    const options = { ...this.options, assets: assets && [...assets, ...extra] };
    const { returns, notes } = await loadReturns(files, options, this.extensions);
    this.notes.push(...notes);
    if (extra.length > 0) {
      const at = returns.assets.findIndex((asset) => asset.toLowerCase() === extra[0].toLowerCase());
      const others = returns.assets.flatMap((_, j) => (j === at ? [] : j));
      if (at >= 0) return { returns: selectAssets(returns, others), benchmark: selectAssets(returns, [at]) };
    }
    if (!path || returns.assets.includes(String(benchmark))) return { returns, benchmark };
    return {
      returns,
      benchmark: isDocument(path) ? await this.weights(path) : await this.#index(path, returns),
    };
  }

  async weights(given: Weights | string): Promise<Weights> {
    if (typeof given !== "string") return given;
    if (isDocument(given)) return readDocument(given, "file of weights") as Weights;
    const { assets, dates, weights, notes } = await loadWeights(given, this.#companion, this.extensions);
    this.notes.push(...notes);
    const mixAt = (t: number): Record<string, number> =>
      Object.fromEntries(
        assets.map((asset, j) => [asset, weights.data[t * assets.length + j]]).filter(([, weight]) => weight !== 0),
      );
    return dates.length === 0 ? mixAt(0) : Object.fromEntries(dates.map((date, t) => [date, mixAt(t)]));
  }

  async #index(path: string, returns: Returns): Promise<Returns> {
    const { series, notes } = await loadSideData(path, returns, this.#companion, this.extensions);
    this.notes.push(...notes);
    return series;
  }
}
