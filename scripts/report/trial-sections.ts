// What the report shows of one trial, in the reader's order.
import type { SensorAlignment } from "../analysis/align-sensor.ts";
import { type Analysis, hasLikeCycles } from "../analysis/analyze.ts";
import { mergedTable } from "../analysis/merged-table.ts";
import { formatTable } from "../outputs/write-table.ts";
import { formatFixed, formatUncertain } from "../plot/format.ts";
import { type Content, Html, html } from "../plot/html.ts";
import {
  captioned,
  columns,
  facts,
  folded,
  notices,
  pictureFigure,
  section,
  svgFigure,
} from "../plot/parts.ts";
import { csvButton } from "../plot/table.ts";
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
import { hasRepeats, warningsOf } from "./trial-figures.ts";

/** The most frames whose table is packed into a report. `--table` writes any number. */
export const MAX_EMBEDDED_ROWS = 200_000;

/** With more cycles than this, the whole trial is too dense to show their shape. */
const LEGIBLE_CYCLES = 40;
const CLOSE_UP_CYCLES = 4;

/** Everything about one trial. `embed` says whether the table of its frames is packed in. */
export function trialSections(trial: ChainTrial, embed: boolean): Content {
  const { analysis, stem: name } = trial;
  return [
    trialHeadline(analysis),
    notices(warningsOf(analysis)),
    timeSection(analysis),
    testSections(analysis, name),
    analysis.cycles.length > 0 && hasLikeCycles(analysis.characterization) &&
    cyclesSection(analysis, name),
    analysis.sensor && sensorSection(analysis, analysis.sensor),
    shapeSection(trial),
    bodySection(analysis),
    spatialSection(analysis),
    section("Methods, for a paper", html`<p class="methods">${methodsParagraph(trial)}</p>`),
    folded(
      "Diagnostics: error budget, velocity, data quality and settings",
      budgetSection(trial),
      ratesSection(analysis),
      learntSection(trial),
      columns(
        section("Data quality", qualityFacts(trial), framesButton(analysis, name, embed)),
        section("Settings", settingsFacts(trial)),
      ),
    ),
  ];
}

function timeSection(analysis: Analysis): Content {
  const { cycles, quality } = analysis;
  const caption = "Every reading" +
    (analysis.cutoffHz === Infinity ? "." : ", and the filtered angle.") +
    (analysis.uncertaintyDeg ? " The band is twice the combined standard uncertainty." : "") +
    (quality.gaps.length > 0 ? " Shaded stretches have no reading." : "");
  const ends = { first: cycles.slice(0, CLOSE_UP_CYCLES), last: cycles.slice(-CLOSE_UP_CYCLES) };
  const closeUp = ([which, some]: [string, typeof cycles]) => ({
    name: `${which} cycles`,
    caption: `The ${which} ${some.length} cycles.`,
    ...plots.anglePlot(analysis, [some[0].startS, some.at(-1)!.endS]),
  });
  return section(
    "Angle over time",
    { name: "angle", caption, ...plots.anglePlot(analysis) },
    cycles.length > LEGIBLE_CYCLES && columns(Object.entries(ends).map(closeUp)),
  );
}

function shapeSection(trial: ChainTrial): Content {
  const { analysis, keyFrame, posesSvg } = trial;
  const { series, cycles } = analysis, path = pathPlot(analysis);
  const isOneOfSeveral = (trial.settings?.chains.length ?? 1) > 1;
  const drawn = { 1: "rotation", 2: "rotation", 3: "bend" }[series.pointCount] ??
    (isOneOfSeveral ? "whole bend" : "bend at each joint");
  const picture = keyFrame && pictureFigure(
    keyFrame.jpeg,
    "image/jpeg",
    `Frame ${series.frame[keyFrame.row]}, at ${formatFixed(series.timeS[keyFrame.row], 2, " s")}` +
      `${cycles.length > 0 ? ", the first peak" : ""}. The overlay gives the ${drawn}.`,
  );
  const overlaid = posesSvg &&
    svgFigure(
      new Html(posesSvg),
      `${trial.stem} poses picture`,
      "Frames overlaid, each with its angle.",
    );
  return (picture || path) &&
    section("The actuator", columns(picture, path, overlaid, posesPlot(analysis)));
}

function cyclesSection(analysis: Analysis, name: string): Content {
  const { cycles, motion } = analysis;
  if (cycles.length === 1) {
    return section(motion === "step" ? "The step" : "The cycle", cyclesTable(analysis, name));
  }
  return section(
    "Cycles",
    columns(plots.cyclesPlot(analysis), plots.driftPlot(analysis)),
    statisticsTable(analysis, name),
    cyclesTable(analysis, name),
  );
}

function sensorSection(analysis: Analysis, sensor: SensorAlignment): Content {
  const { label } = sensor.log, ambiguous = sensor.rivalLagsS.length > 0 ? ", and ambiguous" : "";
  const lag = sensor.estimated
    ? formatUncertain({ value: sensor.lagS, uncertainty: sensor.lagUncertaintyS }, " s")
    : formatFixed(sensor.lagS, 4, " s");
  return section(
    `Angle against ${label}`,
    plots.alignmentPlot(analysis, sensor),
    columns(
      plots.loopsPlot(analysis, sensor),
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
          hasRepeats(analysis) &&
          "The widest gap in angle between loading and unloading, in degrees and against the " +
            "cycle's range. Each cycle's is in the tables above.",
        ],
      ]),
    ),
  );
}

function ratesSection(analysis: Analysis): Content {
  const { series: { curvaturePerMm }, velocityDegPerS } = analysis;
  const over = (label: string, unit: string, values: Float64Array, caption: string) => ({
    ...plots.columnPlot(analysis, { label, unit }, values, caption),
    height: 250,
  });
  const velocity = over(
    "Angular velocity",
    "°/s",
    velocityDegPerS,
    "The rate of change of the filtered angle.",
  );
  if (!curvaturePerMm) return section("Velocity", velocity);
  const perM = curvaturePerMm.map((perMm) => perMm * 1000);
  const curvature = over(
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
  return captioned(null, `${what}.`, button);
}
