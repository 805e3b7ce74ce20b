// What the page's script is given to draw. Each spec is embedded as JSON beside its chart.

export type Values = readonly (number | null)[];

/** Days since 1970, or the numbers of the periods in data without dates: each as its step from the one before. */
export interface TimeAxis {
  readonly dated: boolean;
  readonly steps: readonly number[];
}

export interface Series {
  readonly name: string;
  readonly values: Values;
}

/** Wealth and drawdown, under one legend. */
export interface WealthSpec {
  readonly kind: "wealth";
  readonly time: TimeAxis;
  readonly strategies: readonly (Series & { readonly highlighted: boolean })[];
  readonly benchmark: Series;
}

/** Layers in thousandths of wealth. Those with `role` are not single assets. */
export interface WeightsSpec {
  readonly kind: "weights";
  readonly time: TimeAxis;
  readonly layers: readonly (Series & { readonly role?: "others" | "cash" })[];
}

/** Returns, and forecasts of their size. Values are in `RETURN_UNIT`s. */
export interface BandsSpec {
  readonly kind: "bands";
  /** For amounts in a unit of their own, such as money: what a value of 1 stands for. */
  readonly scale?: number;
  readonly time: TimeAxis;
  readonly returns: Values;
  /** Each is drawn as a loss, and a mirrored one on both sides of zero. */
  readonly lines: readonly (Series & { readonly mirrored?: boolean })[];
  readonly failures?: readonly number[];
}

/** A tenth of a basis point. Whole numbers of it take half the characters of decimals. */
export const RETURN_UNIT = 1e-5;

/** The wealth of each run of one strategy under several seeds. */
export interface HairsSpec {
  readonly kind: "hairs";
  readonly time: TimeAxis;
  readonly runs: readonly Series[];
  readonly benchmark: Series;
}

/** One figure over time, for some strategies and their benchmark. */
export interface LinesSpec {
  readonly kind: "lines";
  readonly time: TimeAxis;
  readonly label: string;
  readonly percent: boolean;
  readonly lines: readonly Series[];
  readonly benchmark: Series;
}

/** Counts of returns. Bin k runs from `first` + k widths. */
export interface HistogramSpec {
  readonly kind: "histogram";
  readonly width: number;
  readonly first: number;
  readonly bars: Series;
  readonly outline: Series;
}

/** For each label, a bar of each series, shown in per cent. */
export interface BarsSpec {
  readonly kind: "bars";
  readonly labels: readonly string[];
  readonly series: readonly Series[];
}

export interface ScatterSpec {
  readonly kind: "scatter";
  readonly x: string;
  readonly y: string;
  readonly percent: boolean;
  readonly layers: readonly {
    readonly name: string;
    readonly mark: "cloud" | "dots" | "curve" | "guide" | "star" | "rings";
    readonly points: readonly (readonly [x: number, y: number])[];
    /** One for each point. They are written beside the points where there are few. */
    readonly labels?: readonly string[];
  }[];
}

/** A forecast in equal bins of return. With `value`, the axis shows money. The first mark is where the tail begins. */
export interface DistributionSpec {
  readonly kind: "distribution";
  readonly start: number;
  readonly width: number;
  readonly probabilities: readonly number[];
  readonly value?: number;
  readonly marks: readonly { readonly name: string; readonly at: number }[];
}

/** Quantiles of the compounded return at each of `periods`. `levels` are symmetric about the median. */
export interface FanSpec {
  readonly kind: "fan";
  readonly levels: readonly number[];
  readonly periods: readonly number[];
  readonly quantiles: readonly (readonly number[])[];
  readonly value?: number;
  readonly unit: string;
}

/** A book's gain in money after each of some moves in one underlying. */
export interface ProfileSpec {
  readonly kind: "profile";
  readonly name: string;
  readonly moves: readonly number[];
  readonly gains: readonly number[];
}

export type ChartSpec =
  | ProfileSpec
  | DistributionSpec
  | FanSpec
  | WealthSpec
  | WeightsSpec
  | BandsSpec
  | HairsSpec
  | LinesSpec
  | HistogramSpec
  | BarsSpec
  | ScatterSpec;
