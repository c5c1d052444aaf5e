/** The flags that `track` takes once for each camera. */
import { UsageError } from "../../scripts/errors.ts";
import { isClipName } from "../../scripts/sources/file-kinds.ts";
import { flag, flagName, type FlagValues } from "./flags.ts";
import { MEASURE_FLAGS } from "./measure-flags.ts";
import { SOURCE_FLAGS } from "./source-flags.ts";

export const CAMERA_FLAGS = {
  input: flag.repeated(SOURCE_FLAGS.input, "Again for a further camera or chapter"),
  optics: flag.repeated(MEASURE_FLAGS.optics),
  fps: flag.repeated(SOURCE_FLAGS.fps),
  filmedFps: flag.repeated(SOURCE_FLAGS.filmedFps, "Once for all cameras, or once for each"),
  timestamps: flag.repeated(SOURCE_FLAGS.timestamps, "Again for a further camera"),
  cameraOffsetS: flag.repeated(
    flag.number("SECONDS", "When each further video starts in the first, if motion cannot tell"),
  ),
};

export type FlaggedCamera = Partial<ReturnType<typeof camerasFrom>[number]>;

/** What the flags say of each camera. One rate holds for all, but one file of times for the first. */
export function camerasFrom(flags: FlagValues<typeof CAMERA_FLAGS>) {
  const count = Math.max(1, flags.input.length);
  const checkCount = (key: keyof typeof flags, allowed: number[], otherwise: string) => {
    if ([0, ...allowed].includes(flags[key].length)) return;
    const name = `--${flagName(key)}`, advice = `Give ${name} once for each -i${otherwise}.`;
    const isOnce = count === 1 && allowed.includes(1);
    throw new UsageError(isOnce ? `${name} is given twice. Give it once.` : advice);
  };
  checkCount("optics", [count], ", in the same order, or not at all");
  checkCount("cameraOffsetS", [count - 1], " after the first, or not at all");
  checkCount("fps", [1, count], ", or once for all");
  checkCount("filmedFps", [1, count], ", or once for all");
  checkCount("timestamps", [1, count], ", or once for the first");
  return Array.from({ length: count }, (_, i) => ({
    input: flags.input[i],
    optics: flags.optics[i],
    offsetS: flags.cameraOffsetS[i - 1],
    fps: flags.fps[i] ?? flags.fps[0],
    filmedFps: flags.filmedFps[i] ?? flags.filmedFps[0],
    timestamps: flags.timestamps[i],
  }));
}

/** The inputs in order, if they are the chapters of one recording. An offset makes them cameras. */
export async function chaptersFrom({ input, cameraOffsetS }: FlagValues<typeof CAMERA_FLAGS>) {
  if (input.length < 2 || cameraOffsetS.length > 0 || !input.every(isClipName)) return undefined;
  const { recordingsAmong } = await import("../../scripts/sources/chapters.ts");
  const [parts, ...others] = await recordingsAmong(input);
  return others.length === 0 ? parts.map(({ path }) => path) : undefined;
}
