// What the report shows of one trial, in the reader's order.
import type { SensorAlignment } from "../analysis/align-sensor.ts";
import { type Analysis, hasLikeCycles } from "../analysis/analyze.ts";
import { mergedTable } from "../analysis/merged-table.ts";
import { formatTable } from "../outputs/write-table.ts";
import { formatFixed, formatUncertain } from "../plot/format.ts";
import { type Content, Html, html } from "../plot/html.ts";
import {
  columns,
  facts,
  folded,
  notices,
  pictureFigure,
  plotFigure,
  section,
  svgFigure,
} from "../plot/parts.ts";
import type { NamedPlot } from "../plot/plot.ts";
import { csvButton } from "../plot/table.ts";
import { option } from "../option-name.ts";
import { bodySection } from "./body-section.ts";
import type { ChainTrial } from "./chains.ts";
import { budgetSection, learntSection } from "./findings-sections.ts";
import { qualityFacts, settingsFacts } from "./method-facts.ts";
import { methodsParagraph } from "./methods-paragraph.ts";
import * as plots from "./plots.ts";
import { cyclesTable, statisticsTable, trialHeadline } from "./result-tables.ts";
import { pathPlot, posesPlot } from "./poses.ts";
import { spatialSection } from "./spatial-section.ts";
import { testSections } from "./test-sections.ts";
import { warningsOf } from "./trial-figures.ts";

/** The most frames whose table is packed into a report. `--table` writes any number. */
export const MAX_EMBEDDED_ROWS = 200_000;

/** With more cycles than this, the whole trial is too dense to show their shape. */
const LEGIBLE_CYCLES = 40;
const CLOSE_UP_CYCLES = 4;

/** Draws a plot under a caption, to be saved as the trial's name and `what`. */
export type Draw = (
  plot: NamedPlot,
  what: string,
  caption: string,
  half?: "half",
) => Promise<Content>;

/** Draws into the page. What is saved from there has a name that starts with `stem`. */
export function drawInPage(stem = ""): Draw {
  return (plot, what, caption, half) =>
    plotFigure(plot, { name: `${stem} ${what}`, caption, half: half !== undefined });
}

/** Everything about one trial. `embed` says whether the table of its frames is packed in. */
export async function trialSections(
  trial: ChainTrial,
  embed: boolean,
  draw = drawInPage(trial.stem),
): Promise<Content> {
  const { analysis, stem: name } = trial;
  return [
    trialHeadline(analysis),
    notices(warningsOf(analysis)),
    await timeSection(analysis, draw),
    await testSections(analysis, name, draw),
    analysis.cycles.length > 0 && hasLikeCycles(analysis.characterization) &&
    await cyclesSection(analysis, name, draw),
    analysis.sensor && await sensorSection(analysis, analysis.sensor, draw),
    await shapeSection(trial, draw),
    await bodySection(analysis, draw),
    await spatialSection(analysis, draw),
    section("Methods, for a paper", html`<p class="methods">${methodsParagraph(trial)}</p>`),
    folded(
      "Diagnostics: error budget, velocity, data quality and settings",
      budgetSection(trial),
      await ratesSection(analysis, draw),
      await learntSection(trial, draw),
      columns(
        section("Data quality", qualityFacts(trial), framesButton(analysis, name, embed)),
        section("Settings", settingsFacts(trial)),
      ),
    ),
  ];
}

async function timeSection(analysis: Analysis, draw: Draw): Promise<Content> {
  const { cycles, quality } = analysis;
  const caption = "Every reading" +
    (analysis.cutoffHz === Infinity ? "." : ", and the filtered angle.") +
    (analysis.uncertaintyDeg ? " The band is twice the combined standard uncertainty." : "") +
    (quality.gaps.length > 0 ? " Shaded stretches have no reading." : "");
  const closeUp = (which: string, some: typeof cycles) =>
    draw(
      plots.anglePlot(analysis, [some[0].startS, some.at(-1)!.endS]),
      `${which} cycles`,
      `The ${which} ${some.length} cycles.`,
      "half",
    );
  return section(
    "Angle over time",
    await draw(plots.anglePlot(analysis), "angle", caption),
    cycles.length > LEGIBLE_CYCLES && columns(
      await closeUp("first", cycles.slice(0, CLOSE_UP_CYCLES)),
      await closeUp("last", cycles.slice(-CLOSE_UP_CYCLES)),
    ),
  );
}

async function shapeSection(trial: ChainTrial, draw: Draw): Promise<Content> {
  const { analysis, keyFrame, posesSvg } = trial, overlaid = posesPlot(analysis);
  const { series, cycles } = analysis, path = pathPlot(analysis);
  const pathCaption = series.points?.unit === "mm"
    ? "The path of the last marker, in the plane of bending."
    : "The path of the last marker in the picture, with its perspective. For millimetres, " +
      `measure with ${option("scale")}, ${option("referenceSizeMm")} or ${option("markerSizeMm")}.`;
  const isOneOfSeveral = (trial.settings?.chains.length ?? 1) > 1;
  const drawn = { 1: "rotation", 2: "rotation", 3: "bend" }[series.pointCount] ??
    (isOneOfSeveral ? "whole bend" : "bend at each joint");
  const picture = keyFrame && pictureFigure(
    keyFrame.jpeg,
    "image/jpeg",
    `Frame ${series.frame[keyFrame.row]}, at ${formatFixed(series.timeS[keyFrame.row], 2, " s")}` +
      `${cycles.length > 0 ? ", the first peak" : ""}. The overlay gives the ${drawn}.`,
  );
  return (picture || path) &&
    section(
      "The actuator",
      columns(
        picture,
        path && await draw(path, "tip path", pathCaption, "half"),
        posesSvg &&
          svgFigure(new Html(posesSvg), {
            name: `${trial.stem} poses picture`,
            caption: "Frames overlaid, each with its angle.",
          }),
        overlaid &&
          await draw(
            overlaid,
            "poses",
            "The markers in several poses, each with its angle.",
            "half",
          ),
      ),
    );
}

async function cyclesSection(analysis: Analysis, name: string, draw: Draw): Promise<Content> {
  const { cycles, motion } = analysis;
  if (cycles.length === 1) {
    return section(motion === "step" ? "The step" : "The cycle", cyclesTable(analysis, name));
  }
  const which = cycles.length > plots.OVERLAID_CYCLES
    ? `${plots.OVERLAID_CYCLES} cycles, evenly spread over the ${cycles.length},`
    : "The cycles";
  const overlaid = `${which} overlaid, from the first (dark) to the last (light).`;
  return section(
    "Cycles",
    columns(
      await draw(plots.cyclesPlot(analysis), "cycles", overlaid, "half"),
      await draw(
        plots.driftPlot(analysis),
        "drift",
        "Drift of the peak and of the rest angle.",
        "half",
      ),
    ),
    statisticsTable(analysis, name),
    cyclesTable(analysis, name),
  );
}

async function sensorSection(
  analysis: Analysis,
  sensor: SensorAlignment,
  draw: Draw,
): Promise<Content> {
  const { label } = sensor.log, ambiguous = sensor.rivalLagsS.length > 0 ? ", and ambiguous" : "";
  const hasLoops = analysis.motion === "cycles" && hasLikeCycles(analysis.characterization);
  const lag = sensor.estimated
    ? formatUncertain({ value: sensor.lagS, uncertainty: sensor.lagUncertaintyS }, " s")
    : formatFixed(sensor.lagS, 4, " s");
  const loops = hasLoops ? "Hysteresis loops, one a cycle." : "The response.";
  return section(
    `Angle against ${label}`,
    await draw(plots.alignmentPlot(analysis, sensor), "sensor", "Both on the video's clock."),
    columns(
      await draw(plots.loopsPlot(analysis, sensor), "hysteresis", loops, "half"),
      facts([
        ["Log", sensor.log.name],
        ["Lag", `${lag}, added to the sensor's time`],
        [
          "Source of the lag",
          sensor.estimated
            ? `estimated from the signals${ambiguous}`
            : sensor.log.sharedClock && sensor.lagS === 0
            ? "one clock for both"
            : "given",
        ],
        [
          "Delay",
          sensor.delayS &&
          `${formatUncertain(sensor.delayS, " s")}, by which the angle follows the sensor`,
        ],
        ["Correlation", `r = ${formatFixed(sensor.correlation, 4)}`],
        [
          "Hysteresis",
          hasLoops &&
          "The widest gap in angle between loading and unloading, in degrees and against the " +
            "cycle's range. Each cycle's is in the tables above.",
        ],
      ]),
    ),
  );
}

async function ratesSection(analysis: Analysis, draw: Draw): Promise<Content> {
  const { curvaturePerMm } = analysis.series, half = curvaturePerMm && "half";
  const over = (label: string, unit: string, values: Float64Array, caption: string) =>
    draw(
      { ...plots.columnPlot(analysis, { label, unit }, values), height: 250 },
      label,
      caption,
      half,
    );
  const velocity = await over(
    "Angular velocity",
    "°/s",
    analysis.velocityDegPerS,
    "The rate of change of the filtered angle.",
  );
  if (!curvaturePerMm) return section("Velocity", velocity);
  const perM = curvaturePerMm.map((perMm) => perMm * 1000);
  const curvature = await over(
    "Curvature",
    "1/m",
    perM,
    "Of the circle through the markers, unfiltered.",
  );
  return section("Velocity and curvature", columns(velocity, curvature));
}

function framesButton(analysis: Analysis, name: string, embed: boolean): Content {
  const what = `Every frame's raw and filtered angle${analysis.sensor ? ", with the sensor" : ""}`;
  if (!embed) {
    return facts([[
      "Merged table",
      "Too long for this page. The report command can write it to a file.",
    ]]);
  }
  const table = mergedTable(analysis);
  const button = csvButton(`${name} frames`, formatTable(table.columns, table.rows));
  return html`
    <figure>
      <figcaption>${what}.${button}</figcaption>
    </figure>
  `;
}
