// gaze_areas.csv: for each gaze sample, the area that it falls on and where.

import { GoniotagError } from "../../errors.ts";
import type { Optics, Vector3 } from "../../core/types.ts";
import { areaAtRay, frontHit } from "../../scene/area-hit.ts";
import type { Conversion } from "../conversion.ts";
import { gazeDirections, type NoDirection } from "../gaze-directions.ts";
import type { NeonGazeSample } from "../read-gaze.ts";
import { type StatusRow, writeResultTable } from "../result-table.ts";
import type { SampleTable } from "../samples.ts";
import type { DwellCounter, GazeTarget } from "./dwell.ts";
import type { FollowedScene } from "./watch-video.ts";

const NS_PER_MS = 1e6;
const COLUMNS = [
  "pose source",
  "pose age [ms]",
  "scene",
  "area",
  "regions",
  "area x [normalized]",
  "area y [normalized]",
  "area x [cm]",
  "area y [cm]",
  "distance [cm]",
];

type AreaRow = StatusRow & { target: GazeTarget };

const unknown = (status: string): AreaRow => ({ status, cells: [], target: "unknown" });

function areaRowAt(scenes: FollowedScene[], timeNs: number, direction: Vector3): AreaRow {
  const found = scenes.map(({ poses }) => poses.at(timeNs));
  const [freshest] = found.filter((each) => typeof each !== "string")
    .sort((a, b) => a.ageNs - b.ageNs);
  if (!freshest) return unknown(String(found.find((why) => why !== "no-markers") ?? found[0]));

  const hit = frontHit(found.flatMap((carried, index) => {
    if (typeof carried === "string") return [];
    const { name, areas } = scenes[index], hit = areaAtRay(areas, carried.pose, direction);
    return hit ? [{ ...hit, scene: name, carried }] : [];
  }));
  const { source, ageNs } = hit?.carried ?? freshest, origin = [source, ageNs / NS_PER_MS];
  if (!hit) return { status: "ok", cells: origin, target: "none" };
  const { scene, area, regions, u, v, xCm, yCm, distanceCm } = hit;
  return {
    status: "ok",
    cells: [...origin, scene, area.name, regions.join("|"), u, v, xCm, yCm, distanceCm],
    target: { area, regions, withoutMarkers: source === "imu-no-markers" },
  };
}

/** Writes the table, and has `dwell` count every sample. */
export function writeGazeAreas(
  conversion: Conversion,
  gaze: SampleTable<NeonGazeSample>,
  { scenes, optics, dwell }: { scenes: FollowedScene[]; optics: Optics; dwell: DwellCounter },
) {
  const convert = (sample: NeonGazeSample, direction: Vector3 | NoDirection): StatusRow => {
    if (sample.timestampNs === null) return unknown("no-timestamp");
    let row: AreaRow;
    if (sample.worn === false) row = unknown("not-worn");
    else if (sample.blinkId !== null) row = unknown("blink");
    else if (typeof direction === "string") row = unknown(direction);
    else row = areaRowAt(scenes, conversion.head.track.timeOf(sample.timestampNs), direction);
    if (dwell.add(sample.timestampNs, row.target)) return row;
    throw new GoniotagError(
      `${gaze.name}: the timestamp ${sample.timestampNs} is earlier than the one before, so dwell ` +
        "times cannot be counted. Sort the rows by time.",
    );
  };
  return writeResultTable(conversion, gaze, "gaze_areas.csv", COLUMNS, (all) => {
    // The pixels come first, as the vendor's angles stop inverting the lens up to 3 px short.
    const pixels = all.map(({ pixel }) => pixel);
    return gazeDirections(all, pixels, optics).map((direction, i) => convert(all[i], direction));
  });
}
