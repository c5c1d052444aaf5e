// From the scene video and a marker scene to the area under each gaze sample, and dwell times.

import { fail } from "../../errors.ts";
import { tableKind } from "../../outputs/kinds.ts";
import { formatTable, rounded } from "../../outputs/write-table.ts";
import { readAreas } from "../../scene/read-areas.ts";
import { readSceneCamera } from "../../scene/read-camera.ts";
import type { Conversion } from "../conversion.ts";
import { missingOptics } from "../gaze-directions.ts";
import type { NeonGazeSample } from "../read-gaze.ts";
import type { NeonTableSummary } from "../result-table.ts";
import type { SampleTable } from "../samples.ts";
import { option } from "../../option-name.ts";
import { writeGazeAreas } from "./area-table.ts";
import { type AreaDwell, DwellCounter } from "./dwell.ts";
import { watchVideo } from "./watch-video.ts";

/** Where the gaze went, among the areas of a marker scene. */
export interface GazeAreasSummary {
  /** Every area and region, looked at or not. */
  dwells: AreaDwell[];
  /** The time for which the gaze was on none of them. */
  noAreaS: number;
  /** The time for which that cannot be told: blinks, no markers, glasses not worn. */
  unknownS: number;
  /** How many frames the scene video has. */
  frames: number;
  /** In how many of them the markers gave a pose. */
  framesWithPose: number;
}

const DWELL_COLUMNS = [
  "scene",
  "area",
  "region",
  "dwell [s]",
  "dwell without markers [s]",
  "visits",
  "first look [ns]",
];

/** Writes `gaze_areas.csv` and `area_dwell.csv`. */
export async function gazeOnAreas(
  conversion: Conversion,
  gaze: SampleTable<NeonGazeSample>,
  scenePath: string,
): Promise<{ table: NeonTableSummary; areas: GazeAreasSummary }> {
  const { files, folder, options: { areas: areasPath }, onNotice } = conversion;
  const optics = await conversion.optics();
  if (!optics) throw missingOptics(files.folder, "to find the markers' pose");
  const areas = areasPath === undefined ? undefined : await readAreas(areasPath, { onNotice });
  using camera = await readSceneCamera(scenePath, { optics, areas, onNotice });
  if (!camera.scenes.some(({ areas }) => areas?.length)) {
    fail(`${scenePath} has no areas of interest. Name their file with ${option("areas")}.`);
  }
  const { scenes, ...counts } = await watchVideo(conversion, camera);

  const dwell = new DwellCounter(scenes);
  const table = await writeGazeAreas(conversion, gaze, { scenes, optics, dwell });
  const totals = dwell.finish();
  const rows = totals.dwells.map((dwell) => [
    ...[dwell.scene, dwell.area, dwell.region],
    ...[dwell.dwellS, dwell.withoutMarkersS].map((seconds) => rounded(seconds, 4)),
    ...[dwell.visits, dwell.firstLookNs],
  ]);
  folder.file("area_dwell.csv", tableKind(DWELL_COLUMNS)).append(formatTable(DWELL_COLUMNS, rows));
  return { table, areas: { ...totals, ...counts } };
}
