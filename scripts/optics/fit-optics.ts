import { GoniotagError } from "../errors.ts";
import type { Optics } from "../core/types.ts";
import type { RotationDeg } from "../sources/frame.ts";
import { type Size, turnOptics, turnSize } from "./quarter-turns.ts";

type Notify = (message: string) => void;

/** As shares of the picture. Optics made at 1280x720 are 0.1 off the middle of 1600x900. */
const DOUBTED_OFF_CENTER = 0.06;
const REFUSED_OFF_CENTER = 0.12;
/** Scalers round to even sizes: 1920x1080 becomes 854x480. */
const ROUNDING_PX = 1.5;
/** OpenCV's fisheye calibration gives four numbers, and its ordinary one five unless told not to. */
const UNNAMED_MODEL = "The optics' four distortion coefficients are taken as an ordinary lens's " +
  'k1, k2, p1, p2. If they are from a fisheye calibration, add "model": "fisheye" to their file; ' +
  "if not, a fifth coefficient of 0 ends this notice.";

/**
 * Optics for pictures of a given size. Those made at another size of the same shape are scaled,
 * with a notice. Given the frame's `rotationDeg`, those made with the camera another way up are
 * turned. Another shape is refused, as nothing says how the camera cropped it.
 *
 * ```ts
 * import { readOptics } from "./read-optics.ts";
 *
 * const optics = await readOptics("tests/fixtures/scene/optics.json");
 * console.log(opticsForSize(optics, 1920, 1080).K);
 * console.log(opticsForSize(optics, 1080, 1920, console.warn, 90).K); // Filmed upright
 * ```
 */
export function opticsForSize(
  optics: Optics,
  width: number,
  height: number,
  onNotice?: (message: string) => void,
  rotationDeg?: RotationDeg,
): Optics {
  if (!optics.model && optics.D.length === 4 && optics.D.some((value) => value !== 0)) {
    onNotice?.(UNNAMED_MODEL);
  }
  const size: Size = [width, height];
  const made = optics.dimensions ?? assumedSize(optics, size, rotationDeg, onNotice);
  const sized = optics.dimensions ? optics : { ...optics, dimensions: made };
  const turnDeg = turnFor(optics, made, size, rotationDeg, onNotice);
  const upright = turnDeg === 0
    ? sized
    : { ...turnOptics(sized, made, turnDeg), pictureRotationDeg: rotationDeg };
  return scaled(upright, turnSize(made, turnDeg), size, onNotice);
}

function isSameShape([width, height]: Size, other: Size): boolean {
  const stretch = width / other[0] / (height / other[1]);
  return Math.abs(stretch - 1) <= ROUNDING_PX / Math.min(width, height, ...other);
}

/** The principal point of a real camera is near the middle, so it betrays another size. */
function assumedSize(optics: Optics, size: Size, rotationDeg = 0, onNotice?: Notify): Size {
  const [[, , cx], [, , cy]] = optics.K;
  const offCenter = ([width, height]: Size): number =>
    Math.max(Math.abs(cx / width - 0.5), Math.abs(cy / height - 0.5));
  const stored = turnSize(size, rotationDeg);
  const nearest = offCenter(stored) < offCenter(size) ? stored : size;
  const doubt = `The optics state no picture size, and their principal point (${cx.toFixed(0)}, ` +
    `${cy.toFixed(0)}) is far from the middle of a ${size.join("x")} picture. Calibrate the ` +
    `camera at ${size.join("x")}, or add the size that they were made at to their file ` +
    "(image_width and image_height).";
  if (offCenter(nearest) > REFUSED_OFF_CENTER) throw new GoniotagError(doubt);
  if (offCenter(nearest) > DOUBTED_OFF_CENTER) onNotice?.(doubt);
  return nearest;
}

/** The clockwise turn from the calibration's pictures to these. */
function turnFor(
  { pictureRotationDeg: madeDeg }: Optics,
  made: Size,
  size: Size,
  rotationDeg?: RotationDeg,
  onNotice?: Notify,
): number {
  if (rotationDeg === undefined) return 0;
  const turnDeg = (rotationDeg - (madeDeg ?? 0) + 360) % 360;
  if (turnDeg === 0) return 0;
  const isStated = typeof madeDeg === "number";
  const fitsAsItIs = isSameShape(made, size);
  const fitsTurned = isSameShape(turnSize(made, turnDeg), size);
  if (fitsTurned && isStated) {
    onNotice?.(
      `The camera was calibrated another way up, so the optics are turned by ${turnDeg}°.`,
    );
    return turnDeg;
  }
  const doubt = !isStated
    ? "The optics do not say which way up the camera was calibrated"
    : "These pictures or the calibration's were turned by an editor, which hides the camera's turn";
  const remedy = "To be sure, run `goniotag calibrate` on files straight from the camera.";
  if (fitsAsItIs) {
    // A phone is held upright in one way only, but on its side in two.
    if (rotationDeg !== 90) onNotice?.(`${doubt}. They are used as they are. ${remedy}`);
    return 0;
  }
  if (!fitsTurned) return 0;
  onNotice?.(`${doubt}. They are turned by the file's own rotation of ${turnDeg}°. ${remedy}`);
  return turnDeg;
}

function scaled(optics: Optics, made: Size, size: Size, onNotice?: Notify): Optics {
  const [from, to] = [made.join("x"), size.join("x")];
  if (from === to) return optics;
  if (!isSameShape(size, made)) {
    throw new GoniotagError(
      `The optics were made for ${from} pictures, but these are ${to}, ` +
        (isSameShape(size, turnSize(made, 90))
          ? `and nothing says which way the camera was turned. Calibrate it at ${to}, held the ` +
            "same way up"
          : `which is another shape. Calibrate the camera at ${to}`) +
        `, or film at ${from}.`,
    );
  }
  onNotice?.(
    `The optics were made for ${from} pictures and are scaled to ${to}. ` +
      "That holds only if the camera shows the same field of view at both sizes.",
  );
  const [[fx, , cx], [, fy, cy]] = optics.K;
  const scaleX = size[0] / made[0], scaleY = size[1] / made[1];
  // Pictures scale about their outer corner, half a pixel from the origin.
  const x = (cx + 0.5) * scaleX - 0.5, y = (cy + 0.5) * scaleY - 0.5;
  return {
    ...optics,
    ...(optics.rms === undefined ? {} : { rms: optics.rms * scaleX }),
    dimensions: size,
    K: [[fx * scaleX, 0, x], [0, fy * scaleY, y], [0, 0, 1]],
    D: [...optics.D],
  };
}
