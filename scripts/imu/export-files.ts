// Finds the files of a Neon export, under the names that the vendor's programs give them.

import { globSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fail } from "../errors.ts";
import { statFile, withFile } from "../formats/file-error.ts";

const NAMES = {
  imu: ["imu.csv"],
  gaze: ["gaze.csv", "gaze_positions.csv"],
  eyeStates: ["3d_eye_states.csv"],
  frameTimes: ["world_timestamps.csv", "world.csv", "scene_timestamps.csv"],
  sceneTimes: ["scene_timestamps.csv"],
  optics: ["scene_camera.json", "calibration.json", "scene_camera_intrinsics.json"],
};

/** The paths of the files that are there. */
export type ExportFiles = Partial<Record<keyof typeof NAMES, string>> & {
  folder: string;
  imu: string;
  videos: string[];
};

/** Pupil Cloud's download and Neon Player both put an export a few folders down. */
const SEARCHED_DEPTH = 3;
const LISTED_EXPORTS = 5;

function namesIn(folder: string): string[] {
  // Hidden files include the "._" twins that macOS leaves on other disks.
  return withFile(folder, "read", () => [...Deno.readDirSync(folder)])
    .map(({ name }) => name).filter((name) => !name.startsWith(".")).sort();
}

function filesIn(folder: string): ExportFiles {
  const present = namesIn(folder).map((name) => join(folder, name));
  const paths = Object.entries(NAMES).map(([key, names]) => [
    key,
    names.flatMap((name) => present.filter((path) => basename(path).toLowerCase() === name))[0],
  ]);
  const videos = present.filter((path) => /\.(?:mp4|mov|mkv|avi)$/i.test(path));
  return { ...Object.fromEntries(paths), folder, videos };
}

/** The export in a folder, or the only one below it. The path of one of its tables will do too. */
export async function findExport(path: string): Promise<ExportFiles> {
  const info = await statFile(path);
  const isOwnFile = Object.values(NAMES).flat().includes(basename(path).toLowerCase());
  if (!info.isDirectory && !isOwnFile) {
    fail(`${path} is a file. Name the export's folder, which holds imu.csv; unpack a ZIP first.`);
  }
  const top = info.isDirectory ? path : dirname(path), own = filesIn(top);
  if (own.imu) return own;
  for (let depth = 1; depth <= SEARCHED_DEPTH; depth++) {
    const found = globSync(`${"*/".repeat(depth)}[iI][mM][uU].[cC][sS][vV]`, { cwd: top })
      .map((imu) => join(top, dirname(imu))).sort();
    if (found.length === 1) return filesIn(found[0]);
    const shown = found.slice(0, LISTED_EXPORTS).join("\n  ");
    if (shown) fail(`${top} holds ${found.length} exports. Name one, such as:\n  ${shown}`);
  }
  fail(
    `${top} has no imu.csv, which holds the head's orientation. ` +
      (namesIn(top).some((name) => / ps\d+\.(?:raw|time)$/.test(name))
        ? "It is a recording in Neon's own format: export it with Neon Player or Pupil Cloud."
        : "Name the folder of a Neon export that includes the IMU."),
  );
}
