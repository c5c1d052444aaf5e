// A plot in the terms of the plotting library, Apache ECharts.
import { COLORS } from "./colors.ts";
import { type Layer, layersOf, linearAxis } from "./layers.ts";
import type { Plot, PlotAxis } from "./plot.ts";
import { equalizeScales, fitScale, type Scale, ticksOf } from "./scale.ts";
import { type Drawn, thinBand, thinGaps, thinSeries } from "./thin.ts";
import { printable } from "./html.ts";

const FONT = { fontFamily: "Helvetica, Arial, sans-serif", fontSize: 12, color: COLORS.ink };
const GAP = { label: "No reading", color: "#f6d9cf" };
/** A path with tags is drawn this much smaller, so that they stay within the axes. */
const ROOM_FOR_TAGS = 1.25;
/** The room for an axis's title, and for each letter of its ticks. */
const TITLE_PX = 16;
const DIGIT_PX = 7;
const LEGEND_ROW_PX = 20;
const LONGEST_LABEL = 44;

export function chartOption(plot: Plot, width: number, height: number): object {
  const labels = plot.series.flatMap(({ label }) => label ? [shorten(label)] : []);
  const legend = [...new Set(labels), ...(plot.gaps?.length ? [GAP.label] : [])];
  const top = 12 + LEGEND_ROW_PX * legendRows(legend, width - 30), bottom = 46;
  const heightPx = Math.max(40, height - top - bottom);
  const layers = layersOf(plot);
  const onSide = (right: boolean) =>
    layers.filter((series) => Boolean(series.right && plot.right) === right)
      .flatMap(({ y, style, edges = [] }) => style === "bars" ? [y, [0]] : [y, ...edges]);
  const xs = layers.flatMap(({ x, style }) =>
    style === "bars" ? [-0.5, 0.5].map((side) => Array.from(x, (at) => at! + side)) : [x]
  );
  const y = fitScale(linearAxis(plot.y), onSide(false), heightPx);
  const right = plot.right && fitScale(plot.right, onSide(true), heightPx);
  const grid = {
    left: marginPx(plot.y, y),
    right: right ? marginPx(plot.right!, right) : 18,
    top,
    bottom,
  };
  const x = fitScale(linearAxis(plot.x), xs, width - grid.left - grid.right);
  if (plot.equalScale) equalizeScales([x, y], layers.some(({ tag }) => tag) ? ROOM_FOR_TAGS : 1);
  return {
    animation: false,
    backgroundColor: "#ffffff",
    textStyle: FONT,
    grid: { ...grid, outerBoundsMode: "none" },
    legend: {
      data: legend.map((name) => ({ name, ...iconOf(name, plot) })),
      top: 0,
      // Room for a wider font, where there is no Helvetica or Arial.
      itemGap: 18,
      itemWidth: 16,
      itemHeight: 8,
      textStyle: FONT,
    },
    xAxis: axisOption(plot.x, x, 28),
    yAxis: [
      axisOption(plot.y, y, grid.left - TITLE_PX),
      ...(right
        ? [{ ...axisOption(plot.right!, right, grid.right - TITLE_PX), splitLine: { show: false } }]
        : []),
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
}

function shorten(label: string): string {
  const letters = [...printable(label).replace(/\s+/g, " ")];
  if (letters.length <= LONGEST_LABEL) return letters.join("");
  return [...letters.slice(0, 16), "…", ...letters.slice(17 - LONGEST_LABEL)].join("");
}

/** The library would mark a plain line with a dot. */
function iconOf(name: string, { series }: Plot): object {
  const named = series.find(({ label }) => label && shorten(label) === name);
  return named && (named.style ?? "line") === "line" ? { icon: "path://M0,0h16v2.5h-16z" } : {};
}

function legendRows(labels: string[], widthPx: number): number {
  let rows = 0, usedPx = Infinity;
  for (const label of labels) {
    const itemPx = 40 + label.length * 6.2;
    if (usedPx + itemPx > widthPx) [rows, usedPx] = [rows + 1, 0];
    usedPx += itemPx;
  }
  return rows;
}

function tickLabel({ logarithmic }: PlotAxis, tick: number): string {
  return `${logarithmic ? Number((10 ** tick).toPrecision(6)) : tick}`.replace("-", "−");
}

/** Room for a vertical axis: its title, and its ticks of at least five letters with a space. */
function marginPx(axis: PlotAxis, scale: Scale): number {
  const letters = Math.max(
    5,
    ...ticksOf(scale, axis).map((tick) => tickLabel(axis, tick).length + 1),
  );
  return TITLE_PX + 11 + DIGIT_PX * Math.min(letters, 14);
}

function axisOption(axis: PlotAxis, scale: Scale, nameGap: number): object {
  const customValues = ticksOf(scale, axis);
  return {
    type: "value",
    min: scale.min,
    max: scale.max,
    inverse: axis.reversed ?? false,
    name: shorten(axis.label) + (axis.unit ? ` (${shorten(axis.unit)})` : ""),
    nameLocation: "middle",
    nameGap,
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
    name: GAP.label,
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
  const label = { ...FONT, show: true, position, formatter: () => shorten(tag) };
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
    name: series.label && shorten(series.label),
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
