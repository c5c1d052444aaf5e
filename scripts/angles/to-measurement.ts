/** The core's reading as the library's measurement. */
import type { ChainReading, Reading } from "../core/goniometer.ts";
import type { Frame } from "../sources/frame.ts";
import type { ChainMeasurement, Measurement } from "./measurement.ts";
import { explainGap } from "./messages.ts";
import { chainsOf } from "./rig.ts";
import type { MeasureSettings } from "./settings.ts";

/** A frame without its picture. It has a `fault` if it never had one. */
export type Moment = Pick<Frame, "index" | "timeS" | "fault">;

export function toMeasurement(
  { index, timeS, fault = "missing-frame" }: Moment,
  reading: Reading | undefined,
  settings: MeasureSettings,
): Measurement {
  const [first, ...furtherChains] = chainsOf(settings).map(({ ids }, i): ChainMeasurement => {
    const chain = reading?.chains[i];
    const verdict = !chain
      ? { status: fault, reason: `the frame is ${fault.replace("-frame", "")}` }
      : chain.gap
      ? explainGap(chain.gap, chain.plane, ids, settings)
      : { status: "ok" as const, reason: "" };
    return { ...verdict, ...readingsOf(chain, settings) };
  });
  return {
    frame: index,
    timeS,
    ...first,
    references: reading?.references ?? [],
    markers: reading?.markers ?? [],
    ...furtherChains.length > 0 && { furtherChains },
  };
}

function readingsOf(
  chain: ChainReading | undefined,
  { motion }: MeasureSettings,
): Omit<ChainMeasurement, "status" | "reason"> {
  const found = chain?.quantities;
  return {
    angleDeg: found?.angleDeg ?? null,
    bendDeg: found?.bendDeg ?? null,
    sigmaDeg: found?.sigmaDeg ?? null,
    uncertaintyDeg: found?.uncertaintyDeg ?? null,
    jointsDeg: found?.jointsDeg ?? null,
    tipRotationDeg: found?.tipRotationDeg ?? null,
    twistDeg: found?.twistDeg ?? null,
    twistUncertaintyDeg: found?.twistUncertaintyDeg ?? null,
    directionDeg: found?.directionDeg ?? null,
    curvaturePerMm: found?.curvaturePerMm ?? null,
    pointsPx: found?.pointsPx ?? null,
    pointsMm: found?.pointsMm?.map(([x, y]) => [x, y]) ?? null,
    depthsMm: motion === "spatial" && found?.pointsMm?.map(([, , z]) => z) || null,
    pointsInPlane: found?.pointsInPlane ?? null,
    cameras: found?.cameras ?? (chain?.gap?.kind === "one-camera" ? 1 : null),
    plane: chain?.plane ?? "none",
    toPlane: chain?.toPlane ?? null,
  };
}
