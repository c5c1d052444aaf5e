// The legend, laid out here because the library would let a long one run into the plot.
import type { PlotSeries } from "./plot.ts";
import { FONT, LINE_PX, textWidthPx, wrapped } from "./text.ts";

/** One name in the legend, and how its series is drawn. */
export type LegendEntry = { label: string; color: string } & Pick<PlotSeries, "style">;

const ICON_PX = 18;
const SPACE_PX = { afterIcon: 5, afterText: 16, aboveRow: 4 };

/** The entries in rows from the top left, as the library's graphics, and the height that they take. */
export function legendOf(entries: LegendEntry[], leftPx: number, rightPx: number) {
  const textPx = ICON_PX + SPACE_PX.afterIcon;
  let x = Infinity, y = 0, heightPx = 0;
  const graphics = entries.flatMap(({ label, color, style = "line" }) => {
    const text = wrapped(label, rightPx - leftPx - textPx), widthPx = textPx + textWidthPx(text);
    if (x + widthPx > rightPx) [x, y] = [leftPx, heightPx + SPACE_PX.aboveRow];
    heightPx = Math.max(heightPx, y + LINE_PX * text.split("\n").length);
    const middle = y + LINE_PX / 2, lineDash = style === "dashed" ? [5, 2] : undefined;
    const line = { x1: x, x2: x + ICON_PX, y1: middle, y2: middle };
    const parts = [
      style !== "dots" &&
      {
        type: "line",
        shape: line,
        style: { stroke: color, lineWidth: style === "bars" ? 8 : 2, lineDash },
      },
      style.endsWith("dots") &&
      { type: "circle", shape: { cx: x + ICON_PX / 2, cy: middle, r: 3 }, style: { fill: color } },
      {
        type: "text",
        x: x + textPx,
        y,
        style: { ...FONT, fill: FONT.color, lineHeight: LINE_PX, text },
      },
    ];
    x += widthPx + SPACE_PX.afterText;
    return parts.filter(Boolean);
  });
  return { graphics, heightPx };
}
