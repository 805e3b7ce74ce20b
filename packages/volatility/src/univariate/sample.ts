import { type Matrix, type Vector, column, matrix, selectColumns } from "@tailfolio/core-linalg";
import { InputError, type Returns, type SideColumn, suggest } from "@tailfolio/core-plugin";
import { mean } from "@tailfolio/core-stats";

/** A series with the side data that a model reads. */
export interface Sample {
  readonly series: Vector;
  /** One more row than the series: first the columns' means, which stand for the period before it. */
  readonly side: Matrix;
}

export function sampleOf(series: Vector, columns: readonly SideColumn[], given: Returns["side"], name: string): Sample {
  const rows = sideRows(series.length, columns, given, name);
  const side = matrix(series.length + 1, columns.length);
  side.data.set(rows.data, columns.length);
  columns.forEach(({ table, column: label = name }, j) => {
    const values = column(rows, j);
    if (values.every((value) => value === values[0]))
      throw new InputError(
        `${label} is constant in the side data "${table}", so it can explain nothing. Leave it out.`,
      );
    side.data[j] = mean(values);
  });
  return { series, side };
}

/** The columns that follow the mean's `regressors`, which are the variance process's. */
export function processSide({ side }: Sample, regressors: number): Matrix {
  if (regressors === 0) return side;
  const own = Array.from({ length: side.columns - regressors }, (_, j) => regressors + j);
  return selectColumns(side, own);
}

/** Periods by the columns that the model of the series `name` reads. */
export function sideRows(
  periods: number,
  columns: readonly SideColumn[],
  given: Returns["side"],
  name: string,
): Matrix {
  const rows = matrix(periods, columns.length);
  columns.forEach(({ table, column: named, nonNegative }, j) => {
    const source = given && Object.hasOwn(given, table) ? given[table] : undefined;
    if (!source)
      throw new InputError(`The model of ${name} needs the side data "${table}". Give it as levels.`, {
        code: "side-data",
        options: ["sideLevels"],
      });
    const { assets, dates, values } = source;
    const label = named ?? (assets.length === 1 ? assets[0] : name);
    const from = assets.indexOf(label);
    if (from < 0) throw new InputError(`The side data "${table}" has no column "${label}". ${suggest(label, assets)}`);
    if (values.rows !== periods)
      throw new InputError(
        `The side data "${table}" has ${values.rows} rows for ${periods} returns. Give one for each.`,
      );
    for (let t = 0; t < periods; t++) {
      const value = (rows.data[t * columns.length + j] = values.data[t * values.columns + from]);
      if (Number.isFinite(value) && !(nonNegative && value < 0)) continue;
      throw new InputError(
        `${label} in the side data "${table}" is ${Number.isNaN(value) ? "missing" : value} on ${dates[t]}. Give ${nonNegative ? "a number of 0 or more" : "a number"} for every period.`,
      );
    }
  });
  return rows;
}
