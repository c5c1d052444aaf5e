import type { Picture } from "../core/types.ts";

/** A key press that changes how later frames are measured, and that a recording therefore keeps. */
export type Action = "take-plane" | "new-search" | "next-vertex" | "set-zero";

/** A clockwise turn by a whole number of right angles. */
export type RotationDeg = 0 | 90 | 180 | 270;

/** The turn that an EXIF or TIFF orientation asks for, unless it also mirrors. */
export function rotationOfOrientation(orientation: number): RotationDeg | undefined {
  return ({ 1: 0, 6: 90, 3: 180, 8: 270 } as const)[orientation];
}

/** One moment of a source. Its pixels are valid until the next frame is asked for. */
export interface Frame {
  /** Counts from 0. */
  index: number;
  /** Seconds since the first frame, by the source's own timestamps. */
  timeS: number;
  /** The pixels, or null where `fault` or `excluded` says why there are none. */
  picture: Picture | null;
  /** Why there is no picture. */
  fault?: "missing-frame" | "damaged-frame";
  /** Whether the user left it out. It then has no picture, and no fault. */
  excluded?: boolean;
  /** The file that this frame came from, where each has its own. */
  file?: string;
  /** The bytes from which the picture was decoded, where it came as a JPEG. */
  jpeg?: Uint8Array;
  /**
   * The clockwise turn that made the stored pixels upright, as a video's or a photo's own data
   * asks. Absent for cameras and recordings, and where the pixels were mirrored too.
   */
  rotationDeg?: RotationDeg;
  /** Whether the frame is unrelated to the one before, as photos are, so nothing may be followed. */
  unrelated?: boolean;
  /** In a recording, the keys that were pressed just before this frame, in order. */
  actions?: readonly Action[];
  /** In a recording, each hinge's zero and whole turns as frames that were not recorded left them. */
  hinges?: readonly string[];
}

/** The status of a frame that has no picture. */
export function whyNoPicture(
  { excluded, fault = "missing-frame" }: Frame,
): NonNullable<Frame["fault"]> | "excluded" {
  return excluded ? "excluded" : fault;
}

/** The parts of a frame that a picture file gives. */
export type FileFrame = Pick<Frame, "file" | "jpeg" | "rotationDeg"> & { picture: Picture };

/** What every source takes. */
export interface SourceOptions {
  /** Whether pictures also have `rgb`, where the source has colour. The luma is the same. */
  color?: boolean;
  /** Hears of what does not stop the reading, such as a damaged frame. */
  onNotice?: (message: string) => void;
}

/** A camera, a video, some pictures or a recording: frames in order, read once. */
export interface FrameSource extends AsyncIterable<Frame>, AsyncDisposable {
  /** What sort of source it is. */
  readonly kind: "camera" | "video" | "images" | "recording";
  /** The path or device, for messages. */
  readonly name: string;
  /** How many frames to expect, where that is known. */
  readonly frameCount?: number;
  /** What a camera was set to, such as "1280x720 mjpeg at 30 fps". */
  readonly mode?: string;
  /** Frames that a camera gave and that were left out to keep up. */
  readonly droppedFrames: number;
  /** Ends the iteration and every process that the source started. Safe to call twice. */
  close(): Promise<void>;
}
