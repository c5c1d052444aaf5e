/** `goniotag report`: from recordings, videos or angle tables to the figures of a paper. */
import { basename } from "node:path";
import { MERGED_COLUMNS, mergedTable } from "../scripts/analysis/merged-table.ts";
import { readSensorLog } from "../scripts/analysis/read-sensor-log.ts";
import { TIME_UNITS, type TimeUnit } from "../scripts/formats/time-units.ts";
import { findInputs } from "../scripts/batch/find-inputs.ts";
import { sourceOf } from "../scripts/batch/receipt.ts";
import { UsageError } from "../scripts/errors.ts";
import { fromMeasureSettings, withOptions } from "../scripts/settings/released.ts";
import { parseSettings } from "../scripts/settings/schema.ts";
import { DEFAULT_SETTINGS } from "../scripts/settings/settings.ts";
import { Outputs } from "../scripts/outputs/outputs.ts";
import { describeTrial } from "../scripts/report/describe-trial.ts";
import { loadTrial } from "../scripts/report/load-trial.ts";
import { MAX_DETAILED_TRIALS, renderReport } from "../scripts/report/render-report.ts";
import { storedSensorPath } from "../scripts/report/stored-sensor.ts";
import type { FailedTrial, Trial } from "../scripts/report/trial.ts";
import { trialJson } from "../scripts/report/trial-json.ts";
import { pageOutput } from "../scripts/report/write-report.ts";
import { formatTrc, TRC } from "../scripts/report/trc.ts";
import { COLUMN_WIDTH_MM, FigureFolder } from "../scripts/report/write-figures.ts";
import { readStudy, type StudyRow } from "../scripts/study/read-study.ts";
import { renderStudy } from "../scripts/study/render-study.ts";
import { describeStudy, poolStudy, studyJson, type StudyTrial } from "../scripts/study/study.ts";
import { studyFigures } from "../scripts/study/study-plots.ts";
import { studyTrials, TIDY_COLUMNS, tidyRows } from "../scripts/study/study-trials.ts";
import { ANALYSIS_FLAGS } from "./support/analysis-flags.ts";
import { JOBS_FLAG } from "./support/batch-progress.ts";
import { defineCommand, pointingHint, runCommand } from "./support/command.ts";
import { flag, type FlagValues } from "./support/flags.ts";
import { measureAhead } from "./support/measure-ahead.ts";
import { MEASURE_FLAGS, measureOptionsFrom } from "./support/measure-flags.ts";
import { endProgress, showProgress } from "./support/progress.ts";
import { TIMING_FLAGS } from "./support/source-flags.ts";
import { tableOutput } from "./support/table-output.ts";
import { notice, writeOut } from "./support/terminal.ts";

const DEFAULT_PAGE = "report.html";

/** In a narrower figure the labels leave no room, and no journal's page is wider. */
const FIGURE_WIDTHS_MM = [50, 400];

function parseLabel(text: string): [string, string] {
  const [, old, label] = /^(.+?)=(.*)$/s.exec(text) ?? [];
  if (old) return [old, label];
  throw new UsageError(`"${text}" is not a label and its replacement, as in "Bend=Tip angle".`);
}

const FLAGS = {
  output: flag.text("FILE.html", `The report (default: ${DEFAULT_PAGE} if no other output)`, {
    short: "o",
  }),
  study: flag.text(
    "FILE",
    "A table of trials: file, sensor, lag, specimen, group, label, start, end",
  ),
  json: flag.switch("Print the results, one line of JSON for each input"),
  table: flag.text("FILE|-", "Write every frame's raw and filtered angle, with the sensor, as CSV"),
  figures: flag.text("DIR", "Write each plot as SVG and PDF, and its data as CSV"),
  figureWidthMm: flag.length("Their width", { default: `${COLUMN_WIDTH_MM}mm` }),
  relabel: flag.repeated(
    flag.custom("OLD=NEW", "Rename an axis, a group or a trial in them", parseLabel),
  ),
  trc: flag.text("FILE", "Write the markers' paths as TRC, for OpenSim"),
  title: flag.text("TEXT", "The report's heading"),
  ...ANALYSIS_FLAGS,
  sensor: flag.repeated(
    flag.text("FILE", "A log of pressure, voltage or force: one for all inputs, or one each"),
  ),
  sensorColumn: flag.text("NAME|N", "The log's column of readings"),
  sensorTime: flag.text("NAME|N", "The log's column of times"),
  sensorTimeUnit: flag.choice(Object.keys(TIME_UNITS) as TimeUnit[], "The unit of those times"),
  sensorRate: flag.positive("HZ", "Readings a second, for a log without times"),
  sensorSheet: flag.text("NAME|N", "The log's sheet in a workbook"),
  lagS: flag.number("SECONDS", "The video's time minus the sensor's (default: an estimate)"),
  angleColumn: flag.text(
    "NAME|N",
    "The column of the bend or, with --angle interior, of that angle",
  ),
  timeColumn: flag.text("NAME|N", "The column of times (default: the first that is named so)"),
  angleUnit: flag.choice(["deg", "rad"], "The angle's unit, where the column does not say"),
  jobs: JOBS_FLAG,
  ...MEASURE_FLAGS,
  ...TIMING_FLAGS,
};
type Given = FlagValues<typeof FLAGS>;
/** One input, or one row of a study. */
type Job = Pick<StudyRow, "file" | "options"> & Partial<StudyRow>;

export const command = defineCommand({
  name: "report",
  summary: "Find the cycles, levels or frequency response of a trial, and write a report.",
  operands: {
    name: "PATH",
    help: "recordings, videos or angle tables",
    many: true,
    optional: true,
  },
  notes: "Several inputs are also compared. A bad one does not stop the rest, but makes the exit " +
    "code 1. A recording's own angles are used, unless the rig's flags ask to measure it again.",
  examples: [
    ["recordings/test --sensor pressure.csv -o report.html", "With hysteresis loops"],
    ["a.mp4 b.mp4 c.mp4 --angle arc --zero", "Compare the arc's turn from rest"],
    ["sweep.mp4 --sensor log.csv --lag 0 --figures paper", "A Bode plot, as SVG, PDF and CSV"],
    ["--study study.csv -o study.html --figures paper", "Mean ± SD of specimens and groups"],
    ["angles.csv --json", "The figures alone, for a script"],
  ],
  flags: FLAGS,

  async run(flags, paths, command) {
    const rows = flags.study === undefined ? undefined : await readStudy(flags.study, notice);
    const inputs = await findInputs(paths);
    const output = flags.output ??
      (flags.json || flags.table || flags.figures || flags.trc ? undefined : DEFAULT_PAGE);
    checkUsage(flags, inputs, output);
    const jobs: Job[] = rows ??
      inputs.map((file, i) => ({ file, options: { sensor: flags.sensor[i] ?? flags.sensor[0] } }));
    const read = [
      flags.study,
      flags.rig,
      flags.survey,
      flags.optics,
      flags.timestamps,
      flags.settings,
    ];
    read.push(...jobs.flatMap(({ file, options }) => [file, options.sensor]));
    const outputs = new Outputs({ inputs: read, onNotice: notice });
    const pageFile = output && output !== "-" ? pageOutput(outputs, output) : undefined;
    const openTable = flags.table &&
      tableOutput(outputs, flags.table, rows ? TIDY_COLUMNS : MERGED_COLUMNS);
    const trcFile = flags.trc && outputs.file(flags.trc, TRC);
    const folder = flags.figures &&
      new FigureFolder(outputs, flags.figures, flags.figureWidthMm, new Map(flags.relabel));

    const trials: Trial[] = [], pooled: StudyTrial[] = [], failures: FailedTrial[] = [];
    using tidy = rows && openTable ? openTable(TIDY_COLUMNS) : null;
    // A study keeps only each trial's figures, and so can have any number.
    for await (const [index, result] of analyseAll(flags, jobs, !rows && !!(output ?? folder))) {
      if ("error" in result) failures.push(result);
      else if (!rows) trials.push(result);
      else {
        pooled.push(...await studyTrials(rows[index], result, output !== undefined));
        for (const cells of tidy ? tidyRows(rows[index], result) : []) tidy!.write(cells);
      }
    }
    const unread = failures.find(({ error }) => error.includes("Hint: "));
    if (unread) notice(pointingHint(unread.name));
    if (trials.length + pooled.length === 0) return 1;
    const study = rows && poolStudy(pooled), { title } = flags;
    if (study) notice(describeStudy(study, failures.length));
    if (study && flags.json) writeOut(`${JSON.stringify({ study: studyJson(study) })}\n`);
    if (openTable && !study) {
      const { columns, rows } = mergedTable(trials[0].analysis);
      using table = openTable(columns);
      for (const row of rows) table.write(row);
    }
    if (output !== undefined) {
      const page = study
        ? await renderStudy(study, {
          title: title ?? basename(flags.study!),
          angle: flags.angle,
          failures,
          command,
        })
        : await renderReport(trials, { title, failures, command });
      if (pageFile) pageFile.write(page);
      else writeOut(page);
      if (pageFile) notice(`Report: ${output}`);
    }
    if (folder) {
      await (study ? folder.writePlots("", studyFigures(study)) : folder.writeTrials(trials));
      for (const label of folder.unusedLabels) notice(`No figure has the label "${label}".`);
      notice(`${folder.count} figures: ${folder.path}`);
    }
    if (trcFile) {
      const [{ analysis, settings }] = trials;
      const names = settings && fromMeasureSettings(settings).chains.map(({ name }) => name);
      trcFile.write(formatTrc(analysis.series, inputs[0], names));
    }
    return failures.length > 0 ? 1 : 0;
  },
});

function sensorOptionsFrom(flags: Given) {
  const { sensorColumn: column, sensorTime: timeColumn, sensorTimeUnit: timeUnit } = flags;
  return { column, timeColumn, timeUnit, rateHz: flags.sensorRate, sheet: flags.sensorSheet };
}

function checkUsage(flags: Given, inputs: string[], output?: string): void {
  const { sensor, table, lagS, study, figureWidthMm } = flags;
  if (study === undefined && inputs.length === 0) {
    throw new UsageError("PATH is missing: give recordings, videos or angle tables, or --study.");
  }
  if (study !== undefined && (inputs.length + sensor.length > 0 || flags.trc)) {
    throw new UsageError(
      "A study's table names its files and logs. Give no PATH, --sensor or --trc.",
    );
  }
  if (figureWidthMm < FIGURE_WIDTHS_MM[0] || figureWidthMm > FIGURE_WIDTHS_MM[1]) {
    throw new UsageError(`--figure-width must be from ${FIGURE_WIDTHS_MM.join(" to ")} mm.`);
  }
  if (sensor.length > 1 && sensor.length !== inputs.length) {
    throw new UsageError(
      `There are ${sensor.length} sensor logs for ${inputs.length} inputs. Give one, or one each.`,
    );
  }
  if (
    sensor.length === 0 && !study && !inputs.some(storedSensorPath) &&
    [lagS, ...Object.values(sensorOptionsFrom(flags))].some((value) => value !== undefined)
  ) {
    throw new UsageError("--lag and the --sensor-... flags need a log. Give it with --sensor.");
  }
  if ((table ?? flags.trc) !== undefined && inputs.length > 1) {
    const name = table === undefined ? "--trc" : "--table";
    throw new UsageError(`${name} holds one input's frames. Run the command for each input.`);
  }
  if ([flags.json, table === "-", output === "-"].filter(Boolean).length > 1) {
    throw new UsageError("Only one of --json, --table and --output can use standard output.");
  }
}

/** Analyses each job, and tells of it. */
async function* analyseAll(
  flags: Given,
  jobs: Job[],
  withPictures: boolean,
): AsyncGenerator<[number, Trial | FailedTrial]> {
  const measureOptions = await measureOptionsFrom(flags), sensorOptions = sensorOptionsFrom(flags);
  const { study, angleColumn, timeColumn, angleUnit } = flags;
  // What is wrong for every input is refused once, and before any is measured.
  parseSettings(withOptions(DEFAULT_SETTINGS, measureOptions));
  if (flags.sensor.length === 1 && jobs.length > 1) {
    await readSensorLog(flags.sensor[0], sensorOptions);
  }
  await using tables = new AsyncDisposableStack();
  const files = jobs.filter(({ error }) => !error).map(({ file }) => file);
  const outputDir = study && `${study.replace(/\.\w+$/, "")}-tables`;
  const measured = await measureAhead(files, { ...measureOptions, outputDir }, tables);
  for (const [index, { file, options, error, line, label, specimen, group }] of jobs.entries()) {
    const result = error ? { name: file, error } : await loadTrial(file, {
      ...measureOptions,
      ...options,
      sensor: options.sensor,
      sensorOptions,
      columns: { angleColumn, timeColumn, angleUnit },
      onFrame: (done, total) => showProgress(`Measuring ${file}`, done, total),
    }, {
      keyFrame: withPictures && index < MAX_DETAILED_TRIALS,
      measured: measured.find((item) => item.input === file),
    });
    endProgress();
    if (!("error" in result)) result.source = sourceOf(file);
    else if (study) result.error = `${study}, row ${line}: ${result.error}`;
    notice("error" in result ? `goniotag report: ${result.error}` : describeTrial(result));
    if (flags.json) {
      const figures = "error" in result ? { error: result.error } : {
        ...options.sensor && { lag_s: null, sensor_file: options.sensor },
        source: result.source,
        ...trialJson(result),
      };
      writeOut(`${JSON.stringify({ file, trial: label, specimen, group, ...figures })}\n`);
    }
    yield [index, result];
  }
}

if (import.meta.main) await runCommand(command);
