// A plot in the terms of the plotting library, Apache ECharts.
import { type Layer, layersOf, linearAxis } from "./layers.ts";
import { type LegendEntry, legendOf } from "./legend.ts";
import type { NamedPlot } from "./plot.ts";
import { equalizeScales, fitScale, type Scale, ticksOf } from "./scale.ts";
import { type Drawn, thinBand, thinGaps, thinSeries } from "./thin.ts";
import { FONT, LINE_PX, textWidthPx, wrapped } from "./text.ts";

type Axis = NamedPlot["y"];

const GAP: LegendEntry = { label: "No reading", color: "#f6d9cf", style: "bars" };
/** A path with tags is drawn this much smaller, so that they stay within the axes. */
const ROOM_FOR_TAGS = 1.25;
/** The room for each line of an axis's title, and for each letter of its ticks. */
const TITLE_PX = 16;
const DIGIT_PX = 7;
/** So much of a legend comes out of the plot's height, and the rest adds to it. */
const INNER_LEGEND_PX = 36;
/** Rows' names take at most this share of the width. */
const NAMES_SHARE = 0.4;

/** The option, and the height that leaves room for every label. */
export function chartOption(plot: NamedPlot, width: number, wantedHeight: number) {
  const layers = layersOf(plot), labelled = layers.filter(({ label }) => label) as LegendEntry[];
  const entries = [...Map.groupBy(labelled, ({ label }) => label).values()].map(([first]) => first);
  const legend = legendOf(plot.gaps?.length ? [...entries, GAP] : entries, 10, width - 6);
  const names = plot.y.names?.map((name) => wrapped(name, NAMES_SHARE * width));
  const yAxis = { ...plot.y, names },
    rowPx = LINE_PX * Math.max(0, ...names?.map(lineCount) ?? []) + 4;
  const top = 12 + legend.heightPx,
    bottom = 30 + TITLE_PX * lineCount(titleOf(plot.x, 0.75 * width));
  const heightPx = Math.max(
    40,
    wantedHeight - 58 - Math.min(INNER_LEGEND_PX, legend.heightPx),
    rowPx * (names?.length ?? 0),
  );
  const onSide = (right: boolean) =>
    layers.filter((series) => Boolean(series.right && plot.right) === right)
      .flatMap(({ y, style, edges = [] }) => style === "bars" ? [y, [0]] : [y, ...edges]);
  const xs = layers.flatMap(({ x, style }) =>
    style === "bars" ? [-0.5, 0.5].map((side) => Array.from(x, (at) => at! + side)) : [x]
  );
  const y = fitScale(linearAxis(plot.y), onSide(false), heightPx);
  const right = plot.right && fitScale(plot.right, onSide(true), heightPx);
  const grid = {
    left: marginPx(yAxis, y),
    right: right ? marginPx(plot.right!, right) : 18,
    top,
    bottom,
  };
  const x = fitScale(linearAxis(plot.x), xs, width - grid.left - grid.right);
  if (plot.equalScale) equalizeScales([x, y], layers.some(({ tag }) => tag) ? ROOM_FOR_TAGS : 1);
  const option = {
    animation: false,
    backgroundColor: "#ffffff",
    textStyle: FONT,
    grid: { ...grid, outerBoundsMode: "none" },
    graphic: legend.graphics,
    xAxis: axisOption(plot.x, x, 0.75 * width, 28),
    yAxis: [
      sideOption(yAxis, y, grid.left),
      ...right
        ? [{ ...sideOption(plot.right!, right, grid.right), splitLine: { show: false } }]
        : [],
    ],
    series: [
      gapOption(thinGaps(plot.gaps ?? [], x)),
      ...layers.flatMap((series, index) => {
        const side = series.right && right ? 1 : 0;
        const drawn = thinSeries(series, x, side ? right! : y);
        return [
          ...errorOptions(series, x),
          ...seriesOptions(series, drawn, index),
          ...tagOptions(series),
        ].map((one) => ({ ...one, yAxisIndex: side }));
      }),
    ],
  };
  return { option, height: top + heightPx + bottom };
}

function lineCount(text: string): number {
  return text.split("\n").length;
}

function titleOf({ label, unit }: Axis, lengthPx: number): string {
  return wrapped(unit ? `${label} (${unit})` : label, lengthPx);
}

function tickLabel({ logarithmic, names }: Axis, tick: number): string {
  return names?.[tick - 1] ??
    `${logarithmic ? Number((10 ** tick).toPrecision(6)) : tick}`.replace("-", "−");
}

/** Room for a vertical axis: its title, and its names or its ticks of at least four letters. */
function marginPx(axis: Axis, scale: Scale): number {
  const letters = Math.max(4, ...ticksOf(scale, axis).map((tick) => tickLabel(axis, tick).length));
  const ticksPx = axis.names
    ? Math.max(...axis.names.map(textWidthPx))
    : DIGIT_PX * Math.min(letters, 13);
  return TITLE_PX * lineCount(titleOf(axis, scale.lengthPx)) + 18 + ticksPx;
}

function sideOption(axis: Axis, scale: Scale, widthPx: number): object {
  const titlePx = TITLE_PX * lineCount(titleOf(axis, scale.lengthPx));
  return axisOption(axis, scale, scale.lengthPx, widthPx - titlePx);
}

function axisOption(axis: Axis, scale: Scale, titlePx: number, nameGap: number): object {
  const customValues = axis.names?.map((_, row) => row + 1) ?? ticksOf(scale, axis);
  return {
    type: "value",
    min: scale.min,
    max: scale.max,
    inverse: axis.reversed ?? false,
    name: titleOf(axis, titlePx),
    nameLocation: "middle",
    nameGap,
    nameMoveOverlap: false,
    nameTextStyle: { ...FONT, fontSize: 13 },
    axisLine: { show: true, onZero: false, lineStyle: { color: "#5b6675" } },
    axisTick: { show: true, customValues },
    axisLabel: {
      ...FONT,
      customValues,
      formatter: (tick: number) => tickLabel(axis, tick),
    },
    splitLine: { lineStyle: { color: "#e8ebef" } },
  };
}

function gapOption(bands: [number, number][]): object {
  return {
    type: "bar",
    data: [],
    barGap: "-100%",
    itemStyle: { color: GAP.color },
    markArea: {
      z: 1,
      itemStyle: { color: GAP.color },
      data: bands.map(([from, to]) => [{ xAxis: from }, { xAxis: to }]),
    },
  };
}

/** A bar through each dot, or a band round a line. */
function errorOptions({ x, edges, color, style = "line" }: Layer, scale: Scale): object[] {
  if (!edges) return [];
  if (style.endsWith("dots")) {
    const data = Array.from(x).flatMap((
      at,
      i,
    ) => [...edges.map((edge) => [at, edge[i]]), [NaN, NaN]]);
    return [{ type: "line", symbol: "none", lineStyle: { color, width: 1 }, data }];
  }
  const outlines = thinBand(x, edges, scale);
  const renderItem = (_: unknown, { coord }: { coord: (point: number[]) => number[] }) => ({
    type: "group",
    children: outlines.map((outline) => ({
      type: "polygon",
      shape: { points: outline.map((point) => coord(point)) },
      style: { fill: color, opacity: 0.25 },
    })),
  });
  return [{ type: "custom", z: 1, data: outlines[0]?.slice(0, 1) ?? [], renderItem }];
}

/** The tag goes beyond the end of the line. */
function tagOptions({ x, y, tag }: Layer): object[] {
  if (!tag) return [];
  const last = x.length - 1, position = x[last]! < x[last - 1]! ? "left" : "right";
  const label = { ...FONT, show: true, position, formatter: () => wrapped(tag, Infinity) };
  return [{
    type: "scatter",
    symbolSize: 0.1,
    itemStyle: { opacity: 1 },
    z: 99,
    data: [[x[last], y[last]]],
    label,
  }];
}

function seriesOptions(series: Layer, drawn: Drawn[], index: number): object[] {
  const { style = "line", color, widthPx } = series;
  const common = {
    itemStyle: { color },
    silent: true,
    z: 2 + index,
    progressive: 0,
  };
  const dots = (data: Drawn[], symbolSize: number) => ({
    ...common,
    type: "scatter",
    symbolSize,
    data: data.filter(Boolean),
  });
  if (style === "dots") return [dots(drawn, widthPx ?? 5)];
  if (style === "bars") return [{ ...common, type: "bar", data: drawn.filter(Boolean) }];
  const line = {
    ...common,
    type: "line",
    symbol: "none",
    lineStyle: {
      color,
      width: widthPx ?? 1.5,
      type: style === "dashed" ? "dashed" : "solid",
    },
    data: drawn.map((point) => point ?? [NaN, NaN]),
  };
  if (style === "line-dots") return [line, dots(drawn, 5)];
  // A point between two gaps makes no line, and would vanish.
  return [line, dots(drawn.filter((_, i) => !drawn[i - 1] && !drawn[i + 1]), 2.5)];
}
