import { type Matrix, type Vector, dot, filled, matrix, multiplyVector } from "@tailfolio/core-linalg";
import {
  type Context,
  type Estimator,
  type Fit,
  type Forecast,
  InfeasibleError,
  InputError,
  type Returns,
  type Scenarios,
  byName,
  defineEstimator,
  independentPaths,
  optionalDefinitionOption,
  periodicRate,
  scenarioForecast,
  suggest,
  weightedForecast,
  z,
} from "@tailfolio/core-plugin";
import { deriveSeed, seededRandom } from "@tailfolio/core-stats";
import { type MomentCondition, leastEntropy } from "./least-entropy.js";

/** Drawn from an estimator that has no scenarios of its own. */
const DRAWS = 10_000;
/** A note is given where the views leave less than this share of the scenarios in effect. */
const FEW = 0.1;

const viewSchema = z
  .strictObject({
    weights: byName(z.number()),
    mean: z.number().gt(-1).optional(),
    volatility: z.number().positive().optional(),
    loss: z.number().optional(),
    probability: z.number().min(0).max(1).optional(),
    with: byName(z.number()).optional(),
    correlation: z.number().min(-1).max(1).optional(),
    relation: z.enum(["equal", "min", "max"]).optional(),
  })
  .refine(
    (view) => (view.loss === undefined) === (view.probability === undefined),
    "Give loss and probability together",
  )
  .refine(
    (view) => (view.with === undefined) === (view.correlation === undefined),
    "Give with and correlation together",
  )
  .refine(
    (view) => (view.mean ?? view.volatility ?? view.loss ?? view.correlation) !== undefined,
    "Give a mean, a volatility, a loss or a correlation",
  );
type View = z.output<typeof viewSchema>;

/** Meucci (2008), "Fully flexible views". */
export const entropyPooling = defineEstimator({
  name: "entropy-pooling",
  description: "Scenarios whose probabilities are moved as little as possible to meet your views",
  options: {
    estimator: optionalDefinitionOption("estimators", "Whose scenarios to weigh. Default: the window's own returns"),
    means: byName(z.number().gt(-1)).optional().meta({
      unit: "yearly-return",
      description: "Expected returns of single assets, compounded over a year, as in means.AAPL=0.12",
    }),
    volatilities: byName(z.number().positive()).optional().meta({
      unit: "yearly-volatility",
      description: "Volatilities of single assets, a year, as in volatilities.AAPL=0.4",
    }),
    views: z
      .array(viewSchema)
      .optional()
      .describe(
        "Views on portfolios. Each has weights, and a yearly mean, a yearly volatility, the probability of one period's loss, or a correlation with other weights. Its relation may be min or max",
      ),
    confidence: z
      .number()
      .positive()
      .max(1)
      .default(1)
      .describe("The share of the way to move; 1 meets the views exactly"),
  },
  create({ estimator, means = {}, volatilities = {}, views = [], confidence }): Estimator {
    const all: View[] = [
      ...[...new Set([...Object.keys(means), ...Object.keys(volatilities)])].map((asset) => ({
        weights: { [asset]: 1 },
        mean: Object.hasOwn(means, asset) ? means[asset] : undefined,
        volatility: Object.hasOwn(volatilities, asset) ? volatilities[asset] : undefined,
      })),
      ...views,
    ];
    const pool = (prior: Forecast, returns: Returns, context: Context): Forecast => {
      const present = all.filter((view) => isPresent(view, prior.assets, context));
      if (present.length === 0) return prior;
      const { returns: rows, probabilities = filled(rows.rows, 1 / rows.rows) } = scenariosOf(prior, context);
      const perYear = returns.periodsPerYear / prior.horizon;
      const posterior = leastEntropy(
        probabilities,
        present.flatMap((view) => conditionsOf(view, rows, probabilities, prior.assets, perYear)),
      );
      if (!posterior)
        throw new InfeasibleError(
          "No probabilities on these scenarios meet the views: they conflict, or ask for more than any scenario shows. Soften them, or use a longer window.",
          { code: "bad-views" },
        );
      const blend = posterior.map((mass, t) => confidence * mass + (1 - confidence) * probabilities[t]);
      if (
        Math.exp(
          -dot(
            blend,
            blend.map((mass) => Math.log(mass || 1)),
          ),
        ) <
        FEW * rows.rows
      )
        context.note(
          "The views leave under a tenth of the scenarios in effect, so the forecast rests on few. Soften them, or lower the confidence.",
          { code: "bad-views" },
        );
      return { ...weightedForecast(prior.assets, rows, blend), horizon: prior.horizon };
    };
    return {
      ...(estimator?.check && { check: estimator.check.bind(estimator) }),
      ...(estimator?.sideData && { sideData: estimator.sideData }),
      ...(estimator?.maxAssets !== undefined && { maxAssets: estimator.maxAssets }),
      fit(returns, context): Fit {
        const prior =
          estimator?.fit(returns, { ...context, previous: undefined }).forecast() ??
          scenarioForecast(returns.assets, returns.values);
        const forecast = pool(prior, returns, context);
        const paths: Fit["paths"] = (horizon, count, random) => independentPaths(forecast, horizon, count, random);
        return { forecast: () => forecast, ...(!estimator && { paths }) };
      },
    };
  },
});

function isPresent(view: View, assets: readonly string[], { universe = assets, note }: Context): boolean {
  const absent = Object.keys({ ...view.weights, ...view.with }).filter((name) => !assets.includes(name));
  for (const name of absent) {
    if (!universe.includes(name))
      throw new InputError(`The views name "${name}", which is not among the assets. ${suggest(name, universe)}`, {
        code: "unknown-asset",
        assets: [name],
      });
    note(`The views on ${name} are skipped where the window lacks it.`, { code: "left-out", assets: [name] });
  }
  return absent.length === 0;
}

function scenariosOf(forecast: Forecast, { seed }: Context): Scenarios {
  if (forecast.scenarios) return forecast.scenarios();
  const { data } = independentPaths(forecast, 1, DRAWS, seededRandom(deriveSeed(seed, "entropy-pooling")));
  return { returns: matrix(DRAWS, forecast.assets.length, data) };
}

/** A portfolio's return in each scenario, and its first two moments as the view or else the prior has them. */
interface Series {
  readonly values: Vector;
  readonly centred: Vector;
  readonly first: Omit<MomentCondition, "relation">;
  readonly second: Omit<MomentCondition, "relation">;
}

/** A second moment is linear in the probabilities only about a fixed mean, so a view on one also holds the mean. */
function conditionsOf(
  view: View,
  rows: Matrix,
  prior: Vector,
  assets: readonly string[],
  perYear: number,
): MomentCondition[] {
  const { relation = "equal" } = view;
  const seriesOf = (weights: View["weights"], mean?: number, volatility?: number): Series => {
    const values = multiplyVector(
      rows,
      Float64Array.from(assets, (asset) => (Object.hasOwn(weights, asset) ? weights[asset] : 0)),
    );
    const level = mean === undefined ? dot(values, prior) : periodicRate(mean, perYear);
    const centred = values.map((value) => value - level);
    const squares = centred.map((value) => value * value);
    const variance = volatility === undefined ? dot(squares, prior) : volatility ** 2 / perYear;
    return { values, centred, first: { values, level }, second: { values: squares, level: variance } };
  };
  const own = seriesOf(view.weights, view.mean, view.volatility);
  const conditions: MomentCondition[] = [];
  const { loss, probability = 0 } = view;
  if (loss !== undefined)
    conditions.push({ values: own.values.map((value) => Number(value <= -loss)), level: probability, relation });
  if (view.with) {
    const other = seriesOf(view.with);
    const level = (view.correlation ?? 0) * Math.sqrt(own.second.level * other.second.level);
    const held = [own.first, own.second, other.first, other.second].map((moment) => ({
      ...moment,
      relation: "equal" as const,
    }));
    return [
      ...conditions,
      ...held,
      { values: own.centred.map((value, t) => value * other.centred[t]), level, relation },
    ];
  }
  if (view.volatility !== undefined)
    return [...conditions, { ...own.first, relation: "equal" }, { ...own.second, relation }];
  return view.mean === undefined ? conditions : [...conditions, { ...own.first, relation }];
}
