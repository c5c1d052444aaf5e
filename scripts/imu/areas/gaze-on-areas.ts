// From the scene video and a marker scene to the area under each gaze sample, and dwell times.

import { GoniotagError } from "../../errors.ts";
import { tableKind } from "../../outputs/kinds.ts";
import { formatTable, rounded } from "../../outputs/write-table.ts";
import { readAreas } from "../../scene/read-areas.ts";
import { readSceneCamera } from "../../scene/read-camera.ts";
import type { SceneCamera } from "../../scene/scene-camera.ts";
import type { Conversion } from "../conversion.ts";
import type { ExportFiles } from "../export-files.ts";
import { missingOptics } from "../gaze-directions.ts";
import type { NeonGazeSample } from "../read-gaze.ts";
import { type NeonTableSummary, writeResultTable } from "../result-table.ts";
import type { SampleTable } from "../sample-table.ts";
import { option } from "../../option-name.ts";
import { gazeAreasTable } from "./area-table.ts";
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

function videoPaths(files: ExportFiles, given?: string): { video: string; frameTimes: string } {
  if (!files.frameTimes) {
    throw new GoniotagError(
      `${files.folder} has no world_timestamps.csv, which says when each frame of the scene ` +
        "video was taken. Export the recording again, with its video.",
    );
  }
  if (!given && files.videos.length !== 1) {
    throw new GoniotagError(
      `${files.folder} holds ${files.videos.length || "no"} videos. ` +
        `Name the scene video with ${option("video")}.`,
    );
  }
  return { video: given ?? files.videos[0], frameTimes: files.frameTimes };
}

function checkHasAreas(camera: SceneCamera, scenePath: string): void {
  if (camera.scenes.some(({ areas }) => areas?.length)) return;
  throw new GoniotagError(
    `${scenePath} has no areas of interest. Name their file with ${option("areas")}.`,
  );
}

/** Writes `gaze_areas.csv` and `area_dwell.csv`. */
export async function gazeOnAreas(
  conversion: Conversion,
  gaze: SampleTable<NeonGazeSample>,
  scenePath: string,
): Promise<{ table: NeonTableSummary; areas: GazeAreasSummary }> {
  const { files, head, options, onNotice } = conversion;
  const paths = videoPaths(files, options.video);
  const optics = await conversion.optics();
  if (!optics) throw missingOptics(files.folder, "to find the markers' pose");
  const areas = options.areas === undefined
    ? undefined
    : await readAreas(options.areas, { onNotice });
  using camera = await readSceneCamera(scenePath, { optics, areas, onNotice });
  checkHasAreas(camera, scenePath);
  const { scenes, ...counts } = await watchVideo(paths, camera, head, {
    onNotice,
    maxCarryS: options.maxCarryS,
    onFrames: (done, total) => conversion.onProgress("frames", done, total),
  });
  if (counts.framesWithPose === 0) {
    onNotice(
      `The markers of ${scenePath} gave a pose in no frame of ${paths.video}. ` +
        "`goniotag pose` on the same files says why.",
    );
  }

  const counter = new DwellCounter(scenes);
  const result = gazeAreasTable({ head, scenes, optics, gazePath: gaze.name }, counter);
  const table = await writeResultTable(gaze, result, conversion.folder, conversion.onProgress);
  const totals = counter.finish();
  const rows = totals.dwells.map((dwell) => [
    ...[dwell.scene, dwell.area, dwell.region],
    ...[dwell.dwellS, dwell.withoutMarkersS].map((seconds) => rounded(seconds, 4)),
    ...[dwell.visits, dwell.firstLookNs],
  ]);
  conversion.folder.file("area_dwell.csv", tableKind(DWELL_COLUMNS)).append(
    formatTable(DWELL_COLUMNS, rows),
  );
  return { table, areas: { ...totals, ...counts } };
}
