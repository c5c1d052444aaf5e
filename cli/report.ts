/** `goniotag report`: from recordings, videos or angle tables to the figures of a paper. */
import { MERGED_COLUMNS, mergedTable } from "../scripts/analysis/merged-table.ts";
import { readSensorLog } from "../scripts/analysis/read-sensor-log.ts";
import { TIME_UNITS, type TimeUnit } from "../scripts/formats/time-units.ts";
import { findInputs } from "../scripts/batch/find-inputs.ts";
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
import { checkFiguresFolder, writeFigures } from "../scripts/report/write-figures.ts";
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

const FLAGS = {
  output: flag.text("FILE.html", `The report (default: ${DEFAULT_PAGE} if no other output)`, {
    short: "o",
  }),
  json: flag.switch("Print the results, one line of JSON for each input"),
  table: flag.text("FILE|-", "Write every frame's raw and filtered angle, with the sensor, as CSV"),
  figures: flag.text("DIR", "Write each plot as SVG and PDF, a journal's column wide, and its CSV"),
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
  jobs: JOBS_FLAG,
  ...MEASURE_FLAGS,
  ...TIMING_FLAGS,
};
type Given = FlagValues<typeof FLAGS>;

export const command = defineCommand({
  name: "report",
  summary: "Find the cycles, levels or frequency response of a trial, and write a report.",
  operands: { name: "PATH", help: "recordings, videos or angle tables", many: true },
  notes: "Several inputs are also compared. A bad one does not stop the rest, but makes the exit " +
    "code 1. A recording's own angles are used, unless the rig's flags ask to measure it again.",
  examples: [
    ["recordings/test --sensor pressure.csv -o report.html", "With hysteresis loops"],
    ["a.mp4 b.mp4 c.mp4 --angle arc --zero", "Compare the arc's turn from rest"],
    ["sweep.mp4 --sensor log.csv --lag 0 --figures paper", "A Bode plot, as SVG, PDF and CSV"],
    ["angles.csv --json", "The figures alone, for a script"],
  ],
  flags: FLAGS,

  async run(flags, paths, command) {
    const inputs = await findInputs(paths);
    const output = flags.output ??
      (flags.json || flags.table || flags.figures || flags.trc ? undefined : DEFAULT_PAGE);
    checkUsage(flags, inputs, output);
    const read = [
      ...flags.sensor,
      flags.rig,
      flags.survey,
      flags.optics,
      flags.timestamps,
      flags.settings,
    ];
    const outputs = new Outputs({ inputs: [...inputs, ...read], onNotice: notice });
    const pageFile = output && output !== "-" ? pageOutput(outputs, output) : undefined;
    const openTable = flags.table && tableOutput(outputs, flags.table, MERGED_COLUMNS);
    const trcFile = flags.trc && outputs.file(flags.trc, TRC);
    if (flags.figures) checkFiguresFolder(outputs, flags.figures);
    const { trials, failures } = await analyseAll(flags, inputs, !!(output ?? flags.figures));
    const unread = failures.find(({ error }) => error.includes("Hint: "));
    if (unread) notice(pointingHint(unread.name));
    if (trials.length === 0) return 1;
    if (openTable) {
      const { columns, rows } = mergedTable(trials[0].analysis);
      using table = openTable(columns);
      for (const row of rows) table.write(row);
    }
    if (output !== undefined) {
      const page = await renderReport(trials, { title: flags.title, failures, command });
      if (pageFile) pageFile.write(page);
      else writeOut(page);
      if (pageFile) notice(`Report: ${output}`);
    }
    if (flags.figures) {
      notice(`${await writeFigures(trials, flags.figures, outputs)} figures: ${flags.figures}`);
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
  const { sensor, table, lagS } = flags;
  if (sensor.length > 1 && sensor.length !== inputs.length) {
    throw new UsageError(
      `There are ${sensor.length} sensor logs for ${inputs.length} inputs. Give one, or one each.`,
    );
  }
  if (
    sensor.length === 0 && !inputs.some(storedSensorPath) &&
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

async function analyseAll(flags: Given, inputs: string[], forPage: boolean) {
  const measureOptions = await measureOptionsFrom(flags);
  const sensorOptions = sensorOptionsFrom(flags);
  // What is wrong for every input is refused once, and before any is measured.
  parseSettings(withOptions(DEFAULT_SETTINGS, measureOptions));
  if (flags.sensor.length === 1 && inputs.length > 1) {
    await readSensorLog(flags.sensor[0], sensorOptions);
  }
  await using tables = new AsyncDisposableStack();
  const measured = await measureAhead(inputs, measureOptions, tables);
  const trials: Trial[] = [], failures: FailedTrial[] = [];
  for (const [index, input] of inputs.entries()) {
    const result = await loadTrial(input, {
      ...measureOptions,
      sensor: flags.sensor[index] ?? flags.sensor[0],
      sensorOptions,
      onFrame: (done, total) => showProgress(`Measuring ${input}`, done, total),
    }, {
      keyFrame: forPage && trials.length < MAX_DETAILED_TRIALS,
      measured: measured.find((item) => item.input === input),
    });
    endProgress();
    if ("error" in result) failures.push(result);
    else trials.push(result);
    notice("error" in result ? `goniotag report: ${result.error}` : describeTrial(result));
    if (!flags.json) continue;
    const figures = "error" in result
      ? { error: result.error }
      : { ...flags.sensor.length > 0 && { lag_s: null }, ...trialJson(result) };
    writeOut(`${JSON.stringify({ file: input, ...figures })}\n`);
  }
  return { trials, failures };
}

if (import.meta.main) await runCommand(command);
