/** The core's reading as a measurement. */
import type { ChainReading, Reading } from "../core/goniometer.ts";
import type { Marker } from "../core/types.ts";
import type { Frame, whyNoPicture } from "../sources/frame.ts";
import type { ChainMeasurement, FrameMeasurement } from "./measurement.ts";
import { explainGap } from "./messages.ts";
import { inSpace, QUANTITIES } from "./quantities.ts";
import type { Settings } from "../settings/settings.ts";

/** A frame without its picture. It has a `fault` if it never had one. */
export type FrameHeader = Pick<Frame, "index" | "timeS"> & {
  fault?: ReturnType<typeof whyNoPicture>;
};

export function toMeasurement(
  { index, timeS, fault = "missing-frame" }: FrameHeader,
  reading: Reading | undefined,
  settings: Settings,
): FrameMeasurement {
  const chains = settings.chains.map(({ target, corrections }, i): ChainMeasurement => {
    const chain = reading?.chains[i];
    const verdict = !chain
      ? { status: fault, reason: `the frame is ${fault.replace("-frame", "")}` }
      : chain.gap
      ? explainGap(chain.gap, chain.plane, target, settings)
      : { status: "ok" as const, reason: "" };
    const earlier = corrections?.length ? corrections.filter(({ frame }) => frame <= index) : null;
    return { ...readingsOf(chain, settings), ...verdict, corrections: earlier && earlier.length };
  });
  const { references = [], markers = [] } = reading ?? {};
  // The reference is always of coded markers, which have corners.
  return { frame: index, timeS, chains, references: references as Marker[], markers };
}

function readingsOf(chain: ChainReading | undefined, settings: Settings): ChainMeasurement {
  const found = chain?.quantities, byKey: Record<string, unknown> = { ...found };
  return {
    ...Object.fromEntries(QUANTITIES.map(({ key }) => [key, byKey[key] ?? null])),
    pointsMm: found?.pointsMm?.map(([x, y]) => [x, y]) ?? null,
    depthsMm: inSpace(settings) && found?.pointsMm?.map(([, , z]) => z) || null,
    pointsInPlane: found?.pointsInPlane ?? null,
    cameras: found?.cameras ?? (chain?.gap?.kind === "one-camera" ? 1 : null),
    plane: chain?.plane ?? "none",
    toPlane: chain?.toPlane ?? null,
  } as ChainMeasurement;
}
