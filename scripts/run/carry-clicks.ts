/** Clicks hold for the first frame that is measured. Where that becomes another, they must follow. */
import { isDeepStrictEqual } from "node:util";
import type { ChainMeasurement, FrameMeasurement } from "../angles/measurement.ts";
import type { Point } from "../core/types.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import type { ChainSettings, Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import { angleStep } from "./angle-step.ts";
import { Loop } from "./loop.ts";
import { openSource } from "./open-source.ts";

/** Of a centreline's 21 points, enough for a curled body. */
const BODY_CLICKS = [0, 3, 7, 10, 13, 17, 20];

/** The clicks that would name a chain where it was read. */
export function clicksOf({ pointsPx, centerlinePx }: ChainMeasurement): Point[] | null {
  return centerlinePx ? BODY_CLICKS.map((i) => centerlinePx[i]) : pointsPx;
}

/** The settings, with the clicks that they share with `earlier` followed to their own first frame. */
export async function withClicksCarried(
  settings: Settings,
  earlier: Settings,
  input: string,
): Promise<Settings> {
  const placeOf = ({ target }: ChainSettings) =>
    earlier.chains.findIndex((old) =>
      traitsOf(target).clicks && isDeepStrictEqual(old.target, target)
    );
  const beginning = ({ startS, exclude, cameras: [camera] }: Settings) =>
    [startS, exclude, camera.fps, camera.filmedFps, camera.timestamps].join("|");
  const places = settings.chains.map(placeOf);
  if (places.every((place) => place < 0) || beginning(settings) === beginning(earlier)) {
    return settings;
  }

  const open = ({ cameras: [camera] }: Settings) => openSource({ ...camera, input, color: true });
  await using frames = new Loop(await open(settings), () => ({ read() {} }), settings);
  let first = (await frames.next())?.frame;
  while (first && !first.picture) first = (await frames.next())?.frame;
  if (!first) return settings;
  const step = angleStep({ ...earlier, adjust: "off" });
  await using loop = new Loop(await open(earlier), step, { ...earlier, endS: undefined });
  let row: FrameMeasurement | undefined, followedCount = 0;
  for (let read; (read = await loop.next()) && read.frame.index <= first.index;) {
    if (read.frame.picture) followedCount++;
    if (read.frame.index === first.index && read.frame.picture) row = read.result;
  }
  if (row && followedCount === 1) return settings;
  const chains = settings.chains.map((chain, i) => {
    if (places[i] < 0) return chain;
    const clicks = row && clicksOf(row.chains[places[i]]);
    if (clicks) return { ...chain, target: { ...chain.target, clicks } };
    throw new UsageError(
      `What was clicked in ${input} cannot be followed to frame ${first.index}, which would now ` +
        `be the first. Click it in that frame, or choose another ${option("startS")}.`,
    );
  });
  return { ...settings, chains };
}
