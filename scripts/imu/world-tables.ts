// The three tables in world coordinates: their columns, and the row for each sample.

import type { Vector3 } from "../core/vector.ts";
import type { Optics } from "../core/types.ts";
import { quaternionToNeonEuler } from "./euler.ts";
import { gazeDirections, needOptics, type NoDirection } from "./gaze-directions.ts";
import type { Head } from "./head.ts";
import { EYE_COLUMNS, type NeonEyeSample } from "./read-eye-states.ts";
import type { NeonGazeSample } from "./read-gaze.ts";
import { ACCELERATION, type NeonImuSample } from "./read-imu.ts";
import type { ResultTable, StatusRow } from "./result-table.ts";
import { axisColumns } from "./sample-table.ts";
import { worldToSpherical } from "./spherical.ts";
import type { Traces } from "./trace.ts";
import {
  eyeStateToWorld,
  headingInWorld,
  imuToWorld,
  sceneCameraDirectionToWorld,
} from "./transforms.ts";
import type { UnwornTimes } from "./unworn-times.ts";

const EMPTY: Vector3 = [NaN, NaN, NaN];

export function imuWorldTable(head: Head, traces: Traces): ResultTable<NeonImuSample> {
  const convert = ({ timestampNs, orientation, accelerationG }: NeonImuSample): StatusRow => {
    if (timestampNs === null) return { status: "no-timestamp", cells: [] };
    if (!orientation) return { status: "no-orientation", cells: [] };
    const timeNs = head.track.timeOf(timestampNs);
    const heading = headingInWorld(orientation);
    const { elevationDeg, azimuthDeg } = worldToSpherical(heading);
    const [east, north, up] = accelerationG ? imuToWorld(accelerationG, orientation) : EMPTY;
    const isFlagged = head.contradictsGravity(timeNs);

    const [trace, timeS] = [traces[isFlagged ? "flagged" : "ok"], head.track.secondsOf(timeNs)];
    trace.headElevation.add(timeS, elevationDeg);
    trace.headAzimuth.add(timeS, azimuthDeg);
    trace.east.add(timeS, east);
    trace.north.add(timeS, north);
    trace.up.add(timeS, up);

    const { rollDeg } = quaternionToNeonEuler(orientation);
    return {
      status: isFlagged ? "contradicts-gravity" : accelerationG ? "ok" : "no-acceleration",
      cells: [elevationDeg, azimuthDeg, rollDeg, ...heading, east, north, up],
    };
  };
  return {
    file: "imu_world.csv",
    columns: [
      "heading elevation [deg]",
      "heading azimuth [deg]",
      "roll [deg]",
      ...axisColumns("heading *"),
      ...axisColumns(ACCELERATION),
    ],
    convert: (samples) => samples.map(convert),
  };
}

/** `readOptics` is asked only when some of the samples have pixels and no angles. */
export function gazeWorldTable(
  head: Head,
  traces: Traces,
  unworn: UnwornTimes,
  readOptics: () => Promise<Optics | undefined>,
): ResultTable<NeonGazeSample> {
  const convert = (sample: NeonGazeSample, direction: Vector3 | NoDirection): StatusRow => {
    const timeNs = head.track.timeOf(sample.timestampNs);
    const state = head.at(timeNs);
    if (sample.worn === false && state.orientation) unworn.add(timeNs);
    const events = [sample.fixationId, sample.blinkId];
    if (!state.orientation || typeof direction === "string") {
      const status = state.orientation ? String(direction) : state.status;
      return { status, cells: [NaN, NaN, ...EMPTY, ...events] };
    }
    const world = sceneCameraDirectionToWorld(direction, state.orientation);
    const { elevationDeg, azimuthDeg } = worldToSpherical(world);
    const status = state.status === "ok" && sample.worn === false ? "not-worn" : state.status;

    const trace = traces[status === "ok" ? "ok" : "flagged"];
    trace.gazeElevation.add(head.track.secondsOf(timeNs), elevationDeg);
    trace.gazeAzimuth.add(head.track.secondsOf(timeNs), azimuthDeg);
    return { status, cells: [elevationDeg, azimuthDeg, ...world, ...events] };
  };
  return {
    file: "gaze_world.csv",
    columns: [
      "elevation [deg]",
      "azimuth [deg]",
      ...axisColumns("direction *"),
      "fixation id",
      "blink id",
    ],
    async convert(samples) {
      const optics = needOptics(samples) ? await readOptics() : undefined;
      const directions = gazeDirections(samples, optics, "angles");
      return samples.map((sample, index) => convert(sample, directions[index]));
    },
  };
}

export function eyeStatesWorldTable(head: Head, unworn: UnwornTimes): ResultTable<NeonEyeSample> {
  const convert = (sample: NeonEyeSample): StatusRow => {
    const timeNs = head.track.timeOf(sample.timestampNs);
    const { status, orientation } = head.at(timeNs);
    if (!orientation) return { status, cells: [] };
    const left = sample.left && eyeStateToWorld(sample.left, orientation);
    const right = sample.right && eyeStateToWorld(sample.right, orientation);
    const ofEyes = unworn.has(timeNs) ? "not-worn" : left && right ? "ok" : "no-eye-state";
    return {
      status: status === "ok" ? ofEyes : status,
      cells: [
        ...left?.centerMm ?? EMPTY,
        ...right?.centerMm ?? EMPTY,
        ...left?.axis ?? EMPTY,
        ...right?.axis ?? EMPTY,
      ],
    };
  };
  return {
    file: "eye_states_world.csv",
    columns: EYE_COLUMNS,
    convert: (samples) => samples.map(convert),
  };
}
