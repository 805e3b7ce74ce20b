// A past for an asset that is younger than the window, so that it neither cuts the window short nor waits for it.
import { copyMatrix, dot, fromColumns, leastSquares, matrix } from "@tailfolio/core-linalg";
import { InputError, type Note, type Returns, type Vector } from "@tailfolio/core-plugin";
import { deriveSeed, mean, seededRandom } from "@tailfolio/core-stats";

const FEWEST_RETURNS = 5;
const MOST_DONORS = 5;

/**
 * Fills in the missing returns of `young` by regression on older assets, as Stambaugh (1997) does, plus residuals drawn
 * from its own. The oldest is filled first and may then explain the next, so that young assets keep
 * their correlations. No mean of its own is carried back, since a short history says nothing of it.
 * @param donors The columns that may explain them.
 */
export function withPastFilledIn(
  returns: Returns,
  young: readonly number[],
  donors: readonly number[],
  note: Note,
): Returns {
  const { assets, dates, kind } = returns;
  const values = copyMatrix(returns.values);
  const { rows, columns, data } = values;
  const all = Array.from({ length: rows }, (_, t) => t);
  const seriesOf = (j: number, at: readonly number[]): Vector =>
    Float64Array.from(at, (t) => data[t * columns + j] || 0);
  const complete = [...donors];
  const histories = young.map((j) => ({ j, known: all.filter((t) => !Number.isNaN(data[t * columns + j])) }));
  const told: string[] = [];
  for (const { j, known } of histories.sort((a, b) => b.known.length - a.known.length)) {
    if (known.length < FEWEST_RETURNS) {
      throw new InputError(
        `${assets[j]} is held, but has only ${known.length} returns, and its risk cannot be told from fewer than ${FEWEST_RETURNS}. Give it the prices of something like it, or leave it out.`,
        { code: "young-asset", assets: [assets[j]], options: ["skip"] },
      );
    }
    const { chosen, slopes, residuals } = regress(
      centred(seriesOf(j, known)),
      complete.map((k) => centred(seriesOf(k, known))),
    );
    const draw = shuffler(residuals, assets[j]);
    // From the latest row back, so that a longer window changes nothing in a shorter one.
    for (let t = rows - 1; t >= 0; t--) {
      if (!Number.isNaN(data[t * columns + j])) continue;
      const filled = chosen.reduce((total, k, i) => total + slopes[i] * (data[t * columns + complete[k]] || 0), draw());
      data[t * columns + j] = kind === "simple" ? Math.max(filled, -0.99) : filled;
    }
    const from =
      chosen.length > 0
        ? `from ${chosen.map((k) => assets[complete[k]]).join(", ")} and its own residuals`
        : "from its own returns, since no other explains them";
    told.push(`${assets[j]} (${known.length} returns since ${dates[known[0]]}; ${from})`);
    complete.push(j);
  }
  const more = told.length > 12 ? `, and ${told.length - 12} more` : "";
  note(
    `To keep the window from ${dates[0]}, the past of a younger holding was filled in: ${told.slice(0, 12).join(", ")}${more}. Its own risk rests on its short history alone.`,
    { code: "young-asset", assets: young.map((j) => assets[j]), options: ["window"] },
  );
  return { ...returns, values };
}

function centred(series: Vector): Vector {
  const centre = mean(series);
  return series.map((value) => value - centre);
}

/** Forward selection, while Schwarz's criterion falls, with a charge for the number of candidates. */
function regress(own: Vector, candidates: readonly Vector[]): { chosen: number[]; slopes: Vector; residuals: Vector } {
  const n = own.length;
  let best = { chosen: [] as number[], slopes: new Float64Array(0) as Vector, residuals: own };
  while (best.chosen.length < Math.min(MOST_DONORS, candidates.length, Math.ceil(n / 15))) {
    const { residuals: left, chosen: earlier } = best;
    const scores = candidates.map((other, k) =>
      earlier.includes(k) ? -1 : dot(left, other) ** 2 / dot(other, other) || 0,
    );
    const chosen = [...earlier, scores.reduce((top, score, k) => (score > scores[top] ? k : top), 0)];
    const slopes = leastSquares(fromColumns(chosen.map((k) => candidates[k])), matrix(n, 1, own))?.data;
    if (!slopes) break;
    const residuals = own.map((value, t) => chosen.reduce((rest, k, i) => rest - slopes[i] * candidates[k][t], value));
    // The first is kept on less evidence: to call a share unrelated to the rest would understate the risk.
    const charge = earlier.length === 0 ? 1 : Math.log(n) + Math.log(candidates.length);
    if (!(n * Math.log(dot(left, left) / dot(residuals, residuals)) > charge)) break;
    best = { chosen, slopes, residuals };
  }
  const scale = Math.sqrt(n / (n - 1 - best.chosen.length));
  return { ...best, residuals: best.residuals.map((value) => scale * value) };
}

/** Draws without replacement, round after round, so that the draws have the residuals' own variance. */
function shuffler(residuals: Vector, name: string): () => number {
  const random = seededRandom(deriveSeed(1, name));
  const pool = residuals.slice();
  let left = 0;
  return () => {
    if (left === 0) left = pool.length;
    const k = random.integer(left--);
    [pool[k], pool[left]] = [pool[left], pool[k]];
    return pool[left];
  };
}
