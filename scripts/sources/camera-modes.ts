// What a camera offers, and which of it to ask for.

/** One way in which a camera can film. */
export interface CameraMode {
  /** `mjpeg`, or ffmpeg's name for an uncompressed format, such as `yuyv422`. */
  format: string;
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** The highest rate, where the system tells it. Linux does not. */
  fps?: number;
  /** The lowest rate that ffmpeg can ask for, where the system tells it. */
  minFps?: number;
}

/** The size at which PNG frames can still be recorded on two cores. */
const USUAL_SIZE: [number, number] = [1280, 720];
/** The largest size that USB 2 carries uncompressed at 30 fps. */
const USUAL_RAW_SIZE: [number, number] = [640, 480];

/** The rate that is asked for unless the user names one. */
export const USUAL_FPS = 30;

/** The nearest to `fps` that a mode offers, as far as is known. */
export function nearestFps(mode: CameraMode | undefined, fps: number): number {
  return Math.max(mode?.minFps ?? 0, Math.min(fps, mode?.fps ?? Infinity));
}

/**
 * The mode nearest to the wanted size. Without one, the rate comes first: left to itself, ffmpeg
 * takes an uncompressed mode, which USB 2 slows to 5 or 10 fps.
 */
export function chooseMode(
  modes: readonly CameraMode[],
  { size, fps }: { size?: [number, number]; fps?: number },
): CameraMode | undefined {
  const costs = (mode: CameraMode): number[] => {
    const isRaw = mode.format !== "mjpeg";
    const [width, height] = size ?? (isRaw && !mode.fps ? USUAL_RAW_SIZE : USUAL_SIZE);
    const sizeMiss = Math.abs(Math.log(mode.width / width)) +
      Math.abs(Math.log(mode.height / height));
    const excess = nearestFps(mode, fps ?? USUAL_FPS) - (fps ?? USUAL_FPS);
    // More than the usual rate is no loss to someone who has named none.
    const rateMiss = Math.round(fps ? Math.abs(excess) : Math.max(0, -excess));
    const ranks = size ? [sizeMiss, rateMiss, Number(isRaw)] : [rateMiss, Number(isRaw), sizeMiss];
    return [...ranks, Math.abs(excess)];
  };
  return modes.toSorted((a, b) => {
    const others = costs(b);
    return costs(a).map((cost, rank) => cost - others[rank]).find(Boolean) ?? 0;
  })[0];
}
