// The three tables in world coordinates: their columns, and the row for each sample.

import type { Vector3 } from "../core/types.ts";
import { eulerAnglesDeg, quatToMatrix, toQuat } from "../math/rigid.ts";
import { indexAt } from "../math/signal.ts";
import type { Conversion } from "./conversion.ts";
import { gazeDirections, missingOptics, type NoDirection } from "./gaze-directions.ts";
import { EYE_STATES, type NeonEyeSample } from "./read-eye-states.ts";
import type { NeonGazeSample } from "./read-gaze.ts";
import { ACCELERATION, type NeonImuSample } from "./read-imu.ts";
import { type StatusRow, writeResultTable } from "./result-table.ts";
import { axisColumns, type SampleTable } from "./samples.ts";
import { worldToSpherical } from "./spherical.ts";
import { SAME_MOMENT_NS } from "./timestamps.ts";
import { directionToWorld, eyeToWorld, FORWARD, toWorld } from "./transforms.ts";

const EMPTY: Vector3 = [NaN, NaN, NaN];

export function writeImuWorld(conversion: Conversion, imu: SampleTable<NeonImuSample>) {
  const { head, traces } = conversion;
  const convert = ({ timestampNs, orientation, accelerationG }: NeonImuSample): StatusRow => {
    if (timestampNs === null) return { status: "no-timestamp", cells: [] };
    if (!orientation) return { status: "no-orientation", cells: [] };
    const timeNs = head.track.timeOf(timestampNs);
    const q = toQuat(orientation), heading = toWorld(FORWARD, q);
    const { elevationDeg, azimuthDeg } = worldToSpherical(heading);
    const [east, north, up] = accelerationG ? toWorld(accelerationG, q) : EMPTY;
    const isFlagged = head.contradictsGravity(timeNs);

    const timeS = head.track.secondsOf(timeNs);
    traces("headElevation", isFlagged).add(timeS, elevationDeg);
    traces("headAzimuth", isFlagged).add(timeS, azimuthDeg);
    traces("east", isFlagged).add(timeS, east);
    traces("north", isFlagged).add(timeS, north);
    traces("up", isFlagged).add(timeS, up);

    const [, rollDeg] = eulerAnglesDeg(quatToMatrix(q), "zxy");
    return {
      status: isFlagged ? "contradicts-gravity" : accelerationG ? "ok" : "no-acceleration",
      cells: [elevationDeg, azimuthDeg, rollDeg, ...heading, east, north, up],
    };
  };
  const angles = ["heading elevation [deg]", "heading azimuth [deg]", "roll [deg]"];
  const columns = [...angles, ...axisColumns("heading *"), ...axisColumns(ACCELERATION)];
  return writeResultTable(conversion, imu, "imu_world.csv", columns, (all) => all.map(convert));
}

export async function writeGazeWorld(conversion: Conversion, gaze: SampleTable<NeonGazeSample>) {
  const { head, traces, unwornNs, files } = conversion;
  const convert = (sample: NeonGazeSample, direction: Vector3 | NoDirection): StatusRow => {
    const timeNs = head.track.timeOf(sample.timestampNs);
    const state = head.at(timeNs);
    if (sample.worn === false && state.orientation) unwornNs.push(timeNs);
    const events = [sample.fixationId, sample.blinkId];
    if (!state.orientation || typeof direction === "string") {
      const status = state.orientation ? String(direction) : state.status;
      return { status, cells: [NaN, NaN, ...EMPTY, ...events] };
    }
    const world = directionToWorld(direction, state.orientation);
    const { elevationDeg, azimuthDeg } = worldToSpherical(world);
    const status = state.status === "ok" && sample.worn === false ? "not-worn" : state.status;

    traces("gazeElevation", status !== "ok").add(head.track.secondsOf(timeNs), elevationDeg);
    traces("gazeAzimuth", status !== "ok").add(head.track.secondsOf(timeNs), azimuthDeg);
    return { status, cells: [elevationDeg, azimuthDeg, ...world, ...events] };
  };
  const angles = ["elevation [deg]", "azimuth [deg]"];
  const columns = [...angles, ...axisColumns("direction *"), "fixation id", "blink id"];
  const table = await writeResultTable(conversion, gaze, "gaze_world.csv", columns, async (all) => {
    // The vendor's angles come first, so that results match its own figures.
    const pixels = all.map(({ angles, pixel }) => angles ? null : pixel);
    const optics = pixels.some(Boolean) ? await conversion.optics() : undefined;
    return gazeDirections(all, pixels, optics).map((direction, i) => convert(all[i], direction));
  });
  // A few rows without angles are only rows without a result; a whole table needs the lens.
  const { ok = 0, "no-optics": unconverted = 0 } = table.statuses;
  if (unconverted <= ok) return table;
  throw missingOptics(files.folder, `as ${gaze.name} has pixels but no azimuth and elevation`);
}

export function writeEyeStatesWorld(conversion: Conversion, eyes: SampleTable<NeonEyeSample>) {
  const { head } = conversion, unwornNs = conversion.unwornNs.sort((a, b) => a - b);
  const convert = (sample: NeonEyeSample): StatusRow => {
    const timeNs = head.track.timeOf(sample.timestampNs);
    const { status, orientation } = head.at(timeNs);
    if (!orientation) return { status, cells: [] };
    const left = sample.left && eyeToWorld(sample.left, orientation);
    const right = sample.right && eyeToWorld(sample.right, orientation);
    const isUnworn =
      unwornNs[indexAt(unwornNs, timeNs - SAME_MOMENT_NS)] <= timeNs + SAME_MOMENT_NS;
    const ofEyes = isUnworn ? "not-worn" : left && right ? "ok" : "no-eye-state";
    const centers = [...left?.centerMm ?? EMPTY, ...right?.centerMm ?? EMPTY];
    const axes = [...left?.axis ?? EMPTY, ...right?.axis ?? EMPTY];
    return { status: status === "ok" ? ofEyes : status, cells: centers.concat(axes) };
  };
  const file = "eye_states_world.csv";
  return writeResultTable(conversion, eyes, file, EYE_STATES.columns, (all) => all.map(convert));
}
