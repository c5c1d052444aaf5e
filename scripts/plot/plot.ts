/** One axis of a plot. Its title is the label, then the unit in brackets. */
export interface PlotAxis {
  /** What it shows, such as "Time". */
  label: string;
  /** Such as "s" or "°". Left out only for counts and ratios. */
  unit?: string;
  /** Where it starts; by default just below the data. */
  min?: number;
  /** Where it ends; by default just above the data. */
  max?: number;
  /** Whether it runs the other way, as y does in a picture. */
  reversed?: boolean;
  /** Whether it counts things, so that its ticks are whole numbers. */
  integer?: boolean;
  /** Whether each tenfold is equally long, as for a frequency. Not for the right-hand axis. */
  logarithmic?: boolean;
}

/** One set of points. A NaN or null in either coordinate is a gap, which breaks the line. */
export interface PlotSeries {
  /** Its name in the legend. A series without one is left out of the legend. */
  label?: string;
  /** In the unit of the x axis, in any order. */
  x: ArrayLike<number | null>;
  /** In the unit of the y axis. */
  y: ArrayLike<number | null>;
  /** How far each y may be off: a band round a line, or a bar through each dot. */
  plusMinus?: ArrayLike<number | null>;
  /** A few letters written beside the last point. */
  tag?: string;
  /** A line by default. */
  style?: "line" | "dashed" | "dots" | "line-dots" | "bars";
  /** As `#rrggbb`; by default the next of a palette that suits colour-blind readers. */
  color?: string;
  /** The width of a line or a dot. */
  widthPx?: number;
  /** Whether it belongs to the right-hand axis. */
  right?: boolean;
}

/** What to draw. */
export interface Plot {
  /** The horizontal axis. */
  x: PlotAxis;
  /** The left-hand axis. */
  y: PlotAxis;
  /** The right-hand axis, for series that ask for it. */
  right?: PlotAxis;
  /** Drawn in order, the last on top. */
  series: PlotSeries[];
  /** Stretches of the x axis that have no data, shaded. */
  gaps?: readonly (readonly [from: number, to: number])[];
  /** Whether a unit is as long on one axis as on the other, as for a path. */
  equalScale?: boolean;
  /** In pixels; 720 by default. */
  width?: number;
  /** In pixels; 360 by default. A legend of over two rows adds to it. */
  height?: number;
}

/** A plot with what only our own need: series' names for its CSV, and names for the rows 1, 2, ... */
export type NamedPlot = Omit<Plot, "y" | "series"> & {
  y: PlotAxis & { names?: string[] };
  series: (PlotSeries & { name?: string })[];
};

/** A plot as part of a page. It is saved under its `name`, and a `half` one fills one column. */
export type PagePlot = NamedPlot & { name: string; caption: string; half?: boolean };
