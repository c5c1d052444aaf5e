// Finds the files of a Neon export, under the names that the vendor's programs give them.

import { basename, dirname, join } from "node:path";
import { fail } from "../errors.ts";
import { fileError, statFile } from "../formats/file-error.ts";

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
/** At each depth, so that naming a whole disk by mistake fails quickly. */
const SEARCHED_FOLDERS = 500;
const LISTED_EXPORTS = 5;

async function entriesOf(folder: string): Promise<Deno.DirEntry[]> {
  const entries = await Promise.try(() => Array.fromAsync(Deno.readDir(folder)))
    .catch((error) => Promise.reject(fileError(error, folder)));
  // Hidden files include the "._" twins that macOS leaves on other disks.
  return entries.filter(({ name }) => !name.startsWith(".") && name !== "__MACOSX")
    .sort((a, b) => a.name < b.name ? -1 : 1);
}

function filesIn(folder: string, entries: Deno.DirEntry[]): ExportFiles | null {
  const find = (names: string[]): string | undefined => {
    const [found] = names.flatMap((wanted) =>
      entries.filter(({ name }) => name.toLowerCase() === wanted)
    );
    return found && join(folder, found.name);
  };
  const imu = find(NAMES.imu);
  if (!imu) return null;
  const paths = Object.fromEntries(Object.entries(NAMES).map(([key, names]) => [key, find(names)]));
  const videos = entries.filter(({ name }) => /\.(?:mp4|mov|mkv|avi)$/i.test(name));
  return { ...paths, folder, imu, videos: videos.map(({ name }) => join(folder, name)) };
}

async function exportsBelow(top: string): Promise<ExportFiles[]> {
  let folders = [top];
  for (let depth = 0; depth <= SEARCHED_DEPTH; depth++) {
    const found: ExportFiles[] = [];
    const below: string[] = [];
    for (const folder of folders.slice(0, SEARCHED_FOLDERS)) {
      // A subfolder that cannot be read is no reason to stop.
      const entries = await entriesOf(folder).catch((error) => depth ? [] : Promise.reject(error));
      const files = filesIn(folder, entries);
      if (files) found.push(files);
      for (const { name, isDirectory } of entries) if (isDirectory) below.push(join(folder, name));
    }
    if (found.length > 0) return found;
    folders = below;
  }
  return [];
}

/** The export in a folder, or the only one below it. The path of one of its tables will do too. */
export async function findExport(path: string): Promise<ExportFiles> {
  const info = await statFile(path);
  const isOwnFile = Object.values(NAMES).flat().includes(basename(path).toLowerCase());
  if (!info.isDirectory && !isOwnFile) {
    fail(`${path} is a file. Name the export's folder, which holds imu.csv; unpack a ZIP first.`);
  }
  const top = info.isDirectory ? path : dirname(path);
  const found = await exportsBelow(top);
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const shown = found.slice(0, LISTED_EXPORTS).map(({ folder }) => `\n  ${folder}`).join("");
    fail(`${top} holds ${found.length} exports. Name one, such as:${shown}`);
  }
  const isNative = (await entriesOf(top)).some(({ name }) => / ps\d+\.(?:raw|time)$/.test(name));
  fail(
    `${top} has no imu.csv, which holds the head's orientation. ` +
      (isNative
        ? "It is a recording in Neon's own format: export it with Neon Player or Pupil Cloud."
        : "Name the folder of a Neon export that includes the IMU."),
  );
}
