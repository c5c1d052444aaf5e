// A Neon export in, tables and a page out. Only the IMU's samples are held in memory.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { GoniotagError, UsageError } from "../errors.ts";
import { opticsForSize } from "../optics/fit-optics.ts";
import { NEON_SIZE } from "../optics/optics-from-json.ts";
import { readOptics } from "../optics/read-optics.ts";
import type { Optics } from "../core/types.ts";
import type { Conversion, NeonExportOptions } from "./conversion.ts";
import { findExport } from "./export-files.ts";
import { missingOptics } from "./gaze-directions.ts";
import { Head } from "./head.ts";
import { PAGE } from "../outputs/kinds.ts";
import { OutputFolder } from "../outputs/output-folder.ts";
import { option } from "../option-name.ts";
import { renderNeonPage } from "./page.ts";
import { openEyeStates } from "./read-eye-states.ts";
import { type NeonGazeSample, openGaze } from "./read-gaze.ts";
import { openImu } from "./read-imu.ts";
import { type NeonTableSummary, writeResultTable } from "./result-table.ts";
import type { SampleTable } from "./sample-table.ts";
import { type NeonExportSummary, summarizeHead, warningsOf } from "./summary.ts";
import { createTraces, type Traces } from "./trace.ts";
import { UnwornTimes } from "./unworn-times.ts";
import { eyeStatesWorldTable, gazeWorldTable, imuWorldTable } from "./world-tables.ts";

const PAGE_FILE = "world.html";
/** The results that one run may write and the next may not. */
const OPTIONAL_RESULTS = [
  "gaze_world.csv",
  "eye_states_world.csv",
  "gaze_areas.csv",
  "area_dwell.csv",
];

function checkOptions({ scene, areas, video, maxCarryS }: NeonExportOptions): void {
  if (scene === undefined && (areas ?? video ?? maxCarryS) !== undefined) {
    throw new UsageError(
      `Areas, a video and a time to carry need a marker scene: give ${option("scene")}.`,
    );
  }
  if (maxCarryS !== undefined && !(maxCarryS >= 0)) {
    throw new UsageError(`maxCarryS must be 0 or more, not ${maxCarryS}.`);
  }
}

/** The gaze's pixels are those of the full scene video, whatever size was calibrated. */
async function readGazeOptics(path: string, onNotice: Conversion["onNotice"]): Promise<Optics> {
  const optics = await readOptics(path);
  return optics.dimensions ? opticsForSize(optics, ...NEON_SIZE, onNotice) : optics;
}

async function writeGaze(
  conversion: Conversion,
  gaze: SampleTable<NeonGazeSample>,
  traces: Traces,
  unworn: UnwornTimes,
): Promise<NeonTableSummary> {
  const { head, files, folder, onProgress } = conversion;
  const result = gazeWorldTable(head, traces, unworn, conversion.optics);
  const table = await writeResultTable(gaze, result, folder, onProgress);
  unworn.finish();
  // A few rows without angles are only rows without a result; a whole table needs the lens.
  const { ok = 0, "no-optics": unconverted = 0 } = table.statuses;
  if (unconverted > ok) {
    throw missingOptics(files.folder, `as ${gaze.name} has pixels but no azimuth and elevation`);
  }
  return table;
}

function leftoverWarnings(folder: string, written: string[]): string[] {
  return OPTIONAL_RESULTS.map((name) => join(folder, name))
    .filter((path) => !written.includes(path) && existsSync(path))
    .map((path) => `${path} is left from an earlier run, and is no result of this one.`);
}

/**
 * Puts a Neon export into world coordinates, as `goniotag imu` does. It writes `imu_world.csv`,
 * `gaze_world.csv` and `eye_states_world.csv`, for the streams that are there, and `world.html`.
 * With a marker `scene` it adds `gaze_areas.csv` and `area_dwell.csv`.
 *
 * ```ts
 * import { convertNeonExport } from "./mod.ts";
 * const results = await Deno.makeTempDir();
 * const { tables, gaps } = await convertNeonExport("tests/fixtures/neon", results);
 * console.log(tables, gaps);
 * await Deno.remove(results, { recursive: true });
 * ```
 */
export async function convertNeonExport(
  exportFolder: string,
  outputFolder: string,
  options: NeonExportOptions = {},
): Promise<NeonExportSummary> {
  checkOptions(options);
  const onNotice = (message: string): void => options.onNotice?.(message);
  const onProgress: Conversion["onProgress"] = (step, done, total) => {
    options.signal?.throwIfAborted();
    options.onProgress?.(step, done, total);
  };

  // Every header is checked before the long work starts.
  const files = await findExport(exportFolder);
  const imu = await openImu(files.imu, { onNotice });
  const gaze = files.gaze && await openGaze(files.gaze, { onNotice });
  const eyes = files.eyeStates && await openEyeStates(files.eyeStates, { onNotice });
  if (!gaze && options.scene !== undefined) {
    throw new GoniotagError(
      `${files.folder} has no gaze.csv to put on areas. Export the gaze too.`,
    );
  }
  if (!gaze) onNotice(`${files.folder} has no gaze.csv, so there is no table of the gaze.`);
  let optics = options.optics ? await readGazeOptics(options.optics, onNotice) : undefined;
  const opticsOnce = async () =>
    optics ??= files.optics ? await readGazeOptics(files.optics, onNotice) : undefined;

  const head = await Head.read(imu, options.maxGapS);
  const named = [options.optics, options.scene, options.areas, options.video];
  const inputs = [...Object.values(files).flat(), ...named];
  using folder = new OutputFolder(outputFolder, { inputs, onNotice });
  const conversion = { files, options, head, folder, optics: opticsOnce, onNotice, onProgress };
  // First, as it has the most inputs that can be wrong.
  const onAreas = gaze && options.scene !== undefined
    ? await (await import("./areas/gaze-on-areas.ts")).gazeOnAreas(conversion, gaze, options.scene)
    : undefined;

  const ofHead = summarizeHead(head);
  const traces = createTraces(ofHead.durationS);
  const tables = [await writeResultTable(imu, imuWorldTable(head, traces), folder, onProgress)];
  const unworn = new UnwornTimes();
  if (gaze) tables.push(await writeGaze(conversion, gaze, traces, unworn));
  if (eyes) {
    tables.push(
      await writeResultTable(eyes, eyeStatesWorldTable(head, unworn), folder, onProgress),
    );
  }
  if (onAreas) tables.push(onAreas.table);

  const summary = { folder: files.folder, ...ofHead, tables, areas: onAreas?.areas, written: [] };
  const warnings = warningsOf(summary);
  folder.file(PAGE_FILE, PAGE).append(await renderNeonPage(summary, traces, warnings));
  const written = folder.publish();
  [...warnings, ...leftoverWarnings(outputFolder, written)].forEach(onNotice);
  return { ...summary, written };
}
