// A Neon export in, tables and a page out. Only the IMU's samples are held in memory.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { fail, UsageError } from "../errors.ts";
import { opticsForSize } from "../optics/fit-optics.ts";
import { NEON_SIZE } from "../optics/optics-from-json.ts";
import { readOptics } from "../optics/read-optics.ts";
import type { Optics } from "../core/types.ts";
import type { Conversion, NeonExportOptions } from "./conversion.ts";
import { findExport } from "./export-files.ts";
import { Head } from "./head.ts";
import { PAGE } from "../outputs/kinds.ts";
import { OutputFolder } from "../outputs/output-folder.ts";
import { option } from "../option-name.ts";
import { renderNeonPage } from "./page.ts";
import { EYE_STATES } from "./read-eye-states.ts";
import { GAZE } from "./read-gaze.ts";
import { IMU } from "./read-imu.ts";
import { openSamples } from "./samples.ts";
import { type NeonExportSummary, summarizeHead, warningsOf } from "./summary.ts";
import { createTraces } from "./trace.ts";
import { writeEyeStatesWorld, writeGazeWorld, writeImuWorld } from "./world-tables.ts";

/** The tables that one run may write and the next may not. */
const OPTIONAL_RESULTS = ["gaze_world", "eye_states_world", "gaze_areas", "area_dwell"];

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

/**
 * Puts a Neon export into world coordinates, as `goniotag imu` does. It writes `imu_world.csv`,
 * `gaze_world.csv` and `eye_states_world.csv`, for the streams that are there, and `world.html`.
 * With a marker `scene` it adds `gaze_areas.csv` and `area_dwell.csv`.
 *
 * ```ts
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
  const imu = await openSamples(IMU, files.imu, onNotice);
  const gaze = files.gaze && await openSamples(GAZE, files.gaze, onNotice);
  const eyes = files.eyeStates && await openSamples(EYE_STATES, files.eyeStates, onNotice);
  if (!gaze && options.scene !== undefined) {
    fail(`${files.folder} has no gaze.csv to put on areas. Export the gaze too.`);
  }
  if (!gaze) onNotice(`${files.folder} has no gaze.csv, so there is no table of the gaze.`);
  let known = options.optics ? await readGazeOptics(options.optics, onNotice) : undefined;
  const optics = async () =>
    known ??= files.optics ? await readGazeOptics(files.optics, onNotice) : undefined;

  const head = await Head.read(imu, options.maxGapS);
  const named = [options.optics, options.scene, options.areas, options.video];
  const inputs = [...Object.values(files).flat(), ...named];
  using folder = new OutputFolder(outputFolder, { inputs, onNotice });
  const ofHead = summarizeHead(head);
  const traces = createTraces(ofHead.durationS), unwornNs: number[] = [];
  const conversion = {
    files,
    options,
    head,
    folder,
    traces,
    unwornNs,
    optics,
    onNotice,
    onProgress,
  };
  // First, as it has the most inputs that can be wrong.
  const onAreas = gaze && options.scene !== undefined
    ? await (await import("./areas/gaze-on-areas.ts")).gazeOnAreas(conversion, gaze, options.scene)
    : undefined;

  const tables = [await writeImuWorld(conversion, imu)];
  if (gaze) tables.push(await writeGazeWorld(conversion, gaze));
  if (eyes) tables.push(await writeEyeStatesWorld(conversion, eyes));
  if (onAreas) tables.push(onAreas.table);

  const summary = { folder: files.folder, ...ofHead, tables, areas: onAreas?.areas, written: [] };
  const warnings = warningsOf(summary);
  folder.file("world.html", PAGE).append(await renderNeonPage(summary, traces, warnings));
  const written = folder.publish();
  warnings.forEach(onNotice);
  for (const path of OPTIONAL_RESULTS.map((name) => join(outputFolder, `${name}.csv`))) {
    if (written.includes(path) || !existsSync(path)) continue;
    onNotice(`${path} is left from an earlier run, and is no result of this one.`);
  }
  return { ...summary, written };
}
