// Where a trial's uncertainty comes from, and what its footage showed of the rig.
import { chainName } from "../angles/describe-findings.ts";
import { option } from "../option-name.ts";
import { COLORS, seriesColor } from "../plot/colors.ts";
import { formatSignificant } from "../plot/format.ts";
import { type Content, html } from "../plot/html.ts";
import { columns, section } from "../plot/parts.ts";
import type { PagePlot, PlotSeries } from "../plot/plot.ts";
import { tableFigure } from "../plot/table.ts";
import type { ChainTrial } from "./chains.ts";
import { planePlot } from "./poses.ts";
import type { RigFit } from "./trial-findings.ts";

/** The error budget, or else the combined figure and the way to its parts. */
export function budgetSection({ analysis, findings, settings, chain, stem }: ChainTrial): Content {
  const budget = findings?.budgets[chain], { medianUncertaintyDeg } = analysis.quality;
  const says = (text: string, ...more: Content[]) =>
    section("Error budget", html`<p>${text}</p>`, more);
  if (medianUncertaintyDeg === null) {
    return says(
      "These readings have no combined uncertainty, so the errors of the lens and the rig are " +
        `unknown, and can be degrees. To learn them, make the report from the footage with ${
          option("adjust", "whole")
        }${settings?.perspective === "auto" ? "" : ` and ${option("perspective", "auto")}`}.`,
    );
  }
  const latest = settings?.adjust === "running" ? "last 30 or so " : "";
  const how = budget ? `RMS over the ${latest}readings` : "the readings' median";
  const size = formatSignificant(budget?.combinedDeg ?? medianUncertaintyDeg, "°");
  const combined = `The combined standard uncertainty of the bend is ${size} (${how}).`;
  if (!budget) {
    return says(
      `${combined} An angle table does not keep its ` +
        "parts. For those and their remedies, make the report from the video, or from the " +
        `recording with ${option("adjust", "whole")}, which measures it again.`,
    );
  }
  return says(
    combined,
    tableFigure({
      name: `${stem} budget`,
      caption: "The parts add as squares, so only the largest are worth removing. Those under a " +
        "fifth of the whole are left out.",
      columns: [
        { key: "uncertainty_deg", label: "Part (°)", digits: 3 },
        { key: "variance_percent", label: "Variance (%)", digits: 0 },
        { key: "source", label: "From" },
        { key: "remedy", label: "Remedy" },
      ],
      rows: budget.parts.map(({ uncertaintyDeg, source, remedy }) => ({
        uncertainty_deg: uncertaintyDeg,
        variance_percent: 100 * (uncertaintyDeg / budget.combinedDeg) ** 2,
        source,
        remedy,
      })),
    }),
  );
}

/** What the chains of an input share, and so only the first of them shows. */
export function learntSection({ findings, settings, leads }: ChainTrial): Content {
  const fit = findings?.fit;
  if (!fit || !settings || !leads) return null;
  const styleOf = (group: number) =>
    group === fit.groups.length - 1 ? { label: "Reference", color: COLORS.grey } : {
      label: fit.groups.length > 2
        ? chainName(settings, group)
        : settings.chains[0].name ?? "Actuator",
      color: seriesColor(group),
    };
  const seen = fit.groups.map((group, i) => ({ ...group, style: styleOf(i) }))
    .filter(({ residualsPx }) => residualsPx.some((rmsPx) => rmsPx !== null));
  const found = findings.learnt.map((phrase) => html`<li>${phrase}</li>`);
  const showed = found.length > 0 ? ":" : " no flaw of the lens or the rig.";
  const view = Number.isFinite(fit.viewAngleDeg) &&
    `The camera looked ${fit.viewAngleDeg.toFixed(0)}° from square on. `;
  return section(
    "What was learnt",
    html`<p>${view}The footage showed${showed}</p>`,
    found.length > 0 && html`<ul>${found}</ul>`,
    columns(rigPlot(seen, fit), residualsPlot(seen, fit)),
  );
}

type Group = RigFit["groups"][number] & { style: { label: string; color: string } };

function rigPlot(groups: Group[], { keyframes }: RigFit): PagePlot {
  const series = groups.flatMap(({ outlinesPx, centerPx, style }): PlotSeries[] => {
    const along = (axis: number) =>
      outlinesPx.flatMap((corners) => [...[...corners, corners[0]].map((at) => at[axis]), null]);
    const outlines = { ...style, x: along(0), y: along(1), widthPx: 1 };
    if (!centerPx) return [outlines];
    const [x, y] = centerPx, label = "Centre of rotation";
    return [outlines, { label, x: [x], y: [y], style: "dots", color: COLORS.ink, widthPx: 7 }];
  });
  const caption =
    `The rig as the camera saw it, in some of the ${keyframes} frames it was learnt from.`;
  return { name: "rig", caption, ...planePlot("px", series) };
}

function residualsPlot(groups: Group[], { rmsPx }: RigFit): PagePlot {
  return {
    name: "residuals",
    caption: `How far the corners lie from the model's: ${formatSignificant(rmsPx, " px")} RMS. ` +
      "A pattern that follows the motion is something that the model lacks.",
    x: { label: "Keyframe", integer: true },
    y: { label: "RMS residual", unit: "px", min: 0 },
    series: groups.map(({ residualsPx, style }) => ({
      ...style,
      x: residualsPx.map((_, keyframe) => keyframe + 1),
      y: residualsPx,
      style: "dots",
      widthPx: 4,
    })),
  };
}
