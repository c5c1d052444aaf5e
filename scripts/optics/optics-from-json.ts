/** Finds a camera among the keys of a parsed file, whichever program wrote it, and checks it. */
import { GoniotagError } from "../errors.ts";
import type { LensModel, Optics } from "../core/types.ts";

/** The usual names of each part, in lower case and without separators. */
const KEYS = {
  matrix: ["k", "cameramatrix", "scenecameramatrix", "intrinsicmatrix", "mtx"],
  distortion: [
    "d",
    "distortioncoefficients",
    "scenedistortioncoefficients",
    "distortioncoeffs",
    "distcoeffs",
    "distcoeff",
    "distcoefs",
    "distortion",
    "dist",
  ],
  size: ["dimensions", "imagesize", "resolution", "cameraresolution"],
  width: ["imagewidth", "width"],
  height: ["imageheight", "height"],
  rms: ["rms", "avgreprojectionerror", "reprojectionerror"],
  model: ["distortionmodel", "cameramodel", "camtype", "modeltype", "lensmodel", "model"],
  fisheye: ["fisheyemodel", "fisheye"],
  rotation: ["picturerotationdeg"],
  serial: ["serialnumber"],
};

const PINHOLE_MODELS =
  /^(plumbbob|rationalpolynomial|radtan|radial|pinhole|opencv|brownconrady|none|)$/;
const FISHEYE_MODELS = /^((opencv)?fisheye|(pinhole)?equi(distant)?|kannalabrandt[48]?|kb4)$/;
/** Wide-angle models whose coefficients mean something else again. */
const OTHER_MODELS = /fisheye|equi|kannala|omni|^(mei|ds|doublesphere|e?ucm|scaramuzza|fov)$/;
/** Of the scene video of every Pupil Labs Neon. */
export const NEON_SIZE: [number, number] = [1600, 1200];

interface Entry {
  key: string;
  value: unknown;
}

const plain = (text: string): string => text.normalize("NFKC").toLowerCase().replace(/[\s_-]/g, "");

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function entriesNamed(record: unknown, names: string[]): Entry[] {
  if (!isRecord(record)) return [];
  return Object.entries(record)
    .filter(([key, value]) => names.includes(plain(key)) && value !== null && value !== undefined)
    .map(([key, value]) => ({ key, value }));
}

/** The keys of one camera in one file. */
class CameraKeys {
  constructor(readonly record: unknown, readonly fileName: string) {}

  fail(why: string): never {
    throw new GoniotagError(`${this.fileName}: ${why}`);
  }

  /** The numbers under any of some names, in one flat list, with the key that held them. */
  numbers(names: string[]): { key: string; values: number[] } | undefined {
    const [first, ...others] = entriesNamed(this.record, names)
      .map(({ key, value }) => ({ key, values: this.flatten(key, value) }));
    const rival = others.find(({ values }) => String(values) !== String(first.values));
    if (rival) this.fail(`"${first.key}" and "${rival.key}" disagree. Remove one of them.`);
    return first;
  }

  private flatten(key: string, value: unknown): number[] {
    const [data] = entriesNamed(value, ["data"]);
    const items = [data ? data.value : value].flat(3)
      .flatMap((item) => typeof item === "string" ? item.split(/\s+/).filter(Boolean) : [item]);
    const numbers = items.map((item) => {
      const number = typeof item === "string" || typeof item === "number" ? Number(item) : NaN;
      if (Number.isFinite(number)) return number;
      const shown = typeof item === "object" ? "something" : `"${String(item).slice(0, 30)}"`;
      return this.fail(
        `"${key}" holds ${shown} where a number should be. Write numbers with a decimal point.`,
      );
    });
    const [rows, columns] = ["rows", "cols"].map((side) => entriesNamed(value, [side])[0]?.value);
    const isStated = [rows, columns].every((side) => ["string", "number"].includes(typeof side));
    if (isStated && Number(rows) * Number(columns) !== numbers.length) {
      this.fail(
        `"${key}" should be ${rows} by ${columns}, but holds ${numbers.length} numbers. ` +
          "Check that the file is whole, and that its numbers have decimal points, not commas.",
      );
    }
    return numbers;
  }
}

/** The object that holds the camera: the top one, or the only one like it just below. */
function findCamera(value: unknown, name: string): unknown {
  const holdsCamera = (record: unknown): boolean =>
    [KEYS.matrix, KEYS.distortion].some((names) => entriesNamed(record, names).length > 0);
  if (!isRecord(value) || holdsCamera(value)) return value;
  const keys = Object.keys(value).filter((key) => holdsCamera(value[key]));
  if (keys.length <= 1) return keys.length === 1 ? value[keys[0]] : value;
  throw new GoniotagError(
    `${name} holds several cameras (${keys.slice(0, 5).join(", ")}). Put one in a file of its own.`,
  );
}

function readModel(camera: CameraKeys): LensModel {
  const isOn = ({ value }: Entry): boolean =>
    typeof value !== "object" && !/^(0|0\.0*|false|no)$/i.test(String(value).trim());
  let fisheye = entriesNamed(camera.record, KEYS.fisheye).find(isOn), pinhole: Entry | undefined;
  for (const entry of entriesNamed(camera.record, KEYS.model)) {
    if (typeof entry.value !== "string") continue;
    // The other keys may name the make of camera, or say "pinhole" of a fisheye, as Kalibr does.
    const name = plain(entry.value), namesDistortion = plain(entry.key) === "distortionmodel";
    if (FISHEYE_MODELS.test(name)) fisheye = entry;
    else if (namesDistortion ? !PINHOLE_MODELS.test(name) : OTHER_MODELS.test(name)) {
      camera.fail(
        `it uses the lens model "${entry.value.slice(0, 40)}". Goniotag has OpenCV's pinhole and ` +
          "fisheye models. Calibrate the camera with `goniotag calibrate`.",
      );
    } else if (namesDistortion && name !== "") pinhole = entry;
  }
  if (fisheye && pinhole) {
    camera.fail(
      `"${fisheye.key}" and "${pinhole.key}" name two lens models. Remove the wrong one.`,
    );
  }
  return fisheye ? "fisheye" : "pinhole";
}

function readMatrix(camera: CameraKeys): number[][] {
  const { key, values } = camera.numbers(KEYS.matrix) ?? camera.fail(
    'it has no camera matrix ("K" or "camera_matrix"). Give a calibration from ' +
      "`goniotag calibrate`, ArGaze, OpenCV or ROS, or Neon's scene_camera.json.",
  );
  const layout = "[[fx, 0, cx], [0, fy, cy], [0, 0, 1]]";
  if (values.length !== 9) {
    camera.fail(`"${key}" holds ${values.length} numbers, but must be ${layout}.`);
  }
  const [fx, skew, cx, zero, fy, cy, left, middle, one] = values;
  if (cx === 0 && cy === 0 && left !== 0 && middle !== 0) {
    camera.fail(
      `"${key}" is transposed, as MATLAB has it. Write it as ${layout}, with cx and cy less by 1.`,
    );
  }
  if (!(fx > 0 && fy > 0) || zero !== 0 || left !== 0 || middle !== 0 || one !== 1) {
    camera.fail(`"${key}" is not a camera matrix. It must be ${layout} with fx and fy above 0.`);
  }
  if (Math.abs(skew) > 1e-5 * fx) {
    camera.fail(`"${key}" has a skew of ${skew}, which the model lacks. Calibrate without skew.`);
  }
  return [[fx, 0, cx], [0, fy, cy], [0, 0, 1]];
}

function readDistortion(camera: CameraKeys, model: LensModel): number[] {
  const { key, values } = camera.numbers(KEYS.distortion) ?? camera.fail(
    'it has no distortion coefficients ("D" or "distortion_coefficients"). ' +
      "For a lens without distortion, give five zeros.",
  );
  if (model === "fisheye") {
    // Some of ROS's drivers pad every model to five numbers.
    if (values.length >= 4 && values.slice(4).every((value) => value === 0)) {
      return values.slice(0, 4);
    }
    camera.fail(
      `"${key}" holds ${values.length} numbers, but a fisheye lens has 4: k1, k2, k3, k4. ` +
        "Check which model the calibration was made with.",
    );
  }
  if (values.length === 0) return [0, 0, 0, 0, 0];
  if (![4, 5, 8, 12, 14].includes(values.length)) {
    camera.fail(
      `"${key}" holds ${values.length} numbers, but must hold 4, 5 or 8: ` +
        "k1, k2, p1, p2, then k3, then k4, k5, k6.",
    );
  }
  if (values.slice(8).some((value) => value !== 0)) {
    camera.fail(
      `"${key}" uses OpenCV's thin prism or tilted sensor terms, which Goniotag lacks. ` +
        "Calibrate with 5 or 8 coefficients.",
    );
  }
  return values.slice(0, 8);
}

function readSize(camera: CameraKeys, K: number[][]): [number, number] | undefined {
  const size = camera.numbers(KEYS.size)?.values ??
    [KEYS.width, KEYS.height].flatMap((names) => camera.numbers(names)?.values ?? []);
  if (size.length === 0) {
    // Neon's file leaves the size out, as every Neon has the same.
    const isNeon = entriesNamed(camera.record, KEYS.serial).length > 0 &&
      NEON_SIZE.every((side, axis) => Math.abs(K[axis][2] / side - 0.5) < 0.05);
    return isNeon ? [...NEON_SIZE] : undefined;
  }
  if (size.length !== 2 || !size.every((side) => Number.isInteger(side) && side > 0)) {
    camera.fail(
      `its picture size is ${size.slice(0, 4).join(", ")}. Give a width and a height in pixels.`,
    );
  }
  return [size[0], size[1]];
}

function readRotation(camera: CameraKeys): Optics["pictureRotationDeg"] {
  const stated = camera.numbers(KEYS.rotation);
  return stated && (([0, 90, 180, 270] as const).find((deg) => `${deg}` === `${stated.values}`) ??
    camera.fail(`"${stated.key}" must be 0, 90, 180 or 270. Mend it, or remove it.`));
}

/** The optics in a parsed calibration file of any supported layout; `name` is for messages. */
export function opticsFromJson(value: unknown, name: string): Optics {
  const camera = new CameraKeys(findCamera(value, name), name);
  const model = readModel(camera);
  const K = readMatrix(camera);
  const D = readDistortion(camera, model);
  const dimensions = readSize(camera, K);
  const pictureRotationDeg = readRotation(camera);
  const rms = camera.numbers(KEYS.rms)?.values;
  return {
    ...(rms?.length === 1 && { rms: rms[0] }),
    ...(dimensions && { dimensions }),
    K,
    D,
    ...(model !== "pinhole" && { model }),
    ...(pictureRotationDeg !== undefined && { pictureRotationDeg }),
  };
}
