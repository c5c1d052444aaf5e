import { displayedAs, type MediaBundle } from "../plot/displayed-as.ts";
import { html } from "../plot/html.ts";
import type { Plot } from "../plot/plot.ts";
import { plotToSvg } from "../plot/plot-to-svg.ts";

/**
 * The same plot, made to display itself in a notebook.
 *
 * ```ts
 * showPlot({
 *   x: { label: "Pressure", unit: "kPa" },
 *   y: { label: "Peak", unit: "°" },
 *   series: [{ x: [20, 40, 60], y: [18.2, 41.5, 77.9], style: "line-dots" }],
 * });
 * ```
 */
export function showPlot(plot: Plot): Plot {
  return displayedAs({ ...plot }, () => plotBundle(plot));
}

/** The plot as SVG. A notebook shows only one form, so with notices it becomes HTML. */
export async function plotBundle(plot: Plot, notices: string[] = []): Promise<MediaBundle> {
  const svg = await plotToSvg(plot);
  const title = `Plot of ${plot.y.label} against ${plot.x.label}`;
  const bundle = { "image/svg+xml": svg, "text/plain": [title, ...notices].join("\n") };
  if (notices.length === 0) return bundle;
  const source = `data:image/svg+xml;base64,${new TextEncoder().encode(svg).toBase64()}`;
  const list = html`<ul>${notices.map((text) => html`<li>${text}</li>`)}</ul>`;
  return { ...bundle, "text/html": html`<img src="${source}" alt="${title}">${list}`.markup };
}
