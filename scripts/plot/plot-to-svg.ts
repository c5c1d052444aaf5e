import type { Plot } from "./plot.ts";

/** Half of the library's output. Users' text cannot match, since its quotes and < are escaped. */
const FOR_HOVERING = /<style[^]*<\/style>\n?| (?:ecmeta_\w+|class|pointer-events)="[^"]*"/g;

/**
 * The plot as a standalone SVG document.
 *
 * @example
 * ```ts
 * const svg = await plotToSvg({
 *   x: { label: "Pressure", unit: "kPa" },
 *   y: { label: "Peak", unit: "°" },
 *   series: [{ x: [20, 40, 60], y: [18.2, 41.5, 77.9] }],
 * });
 * ```
 */
export async function plotToSvg(plot: Plot): Promise<string> {
  // The bundled build loads quickest, and asks for no permission.
  const { init } = await import("npm:echarts@6.1.0/dist/echarts.esm.min.mjs");
  const { chartOption } = await import("./chart-option.ts");
  const { width = 720 } = plot, { option, height } = chartOption(plot, width, plot.height ?? 360);
  const chart = init(null, null, { renderer: "svg", ssr: true, width, height });
  try {
    chart.setOption(option);
    return chart.renderToSVGString().replace(FOR_HOVERING, "");
  } finally {
    chart.dispose();
  }
}
