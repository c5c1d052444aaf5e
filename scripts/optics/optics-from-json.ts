/** Finds a camera among the keys of a parsed file, whichever program wrote it, and checks it. */
import { fail, located } from "../errors.ts";
import type { LensModel, Optics } from "../core/types.ts";
import { isRecord, v } from "../formats/check-shape.ts";
import { listed } from "../formats/listed.ts";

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
  /^(plumbbob|rationalpolynomial|radtan|radial(tangential)?|pinhole|opencv|brownconrady|none|)$/;
const FISHEYE_MODELS = /^((opencv)?fisheye|(pinhole)?equi(distant)?|kannalabrandt[48]?|kb4)$/;
/** Wide-angle models whose coefficients mean something else again. */
const OTHER_MODELS = /fisheye|equi|kannala|omni|^(mei|ds|doublesphere|e?ucm|scaramuzza|fov)$/;
/** Of the scene video of every Pupil Labs Neon. */
export const NEON_SIZE: [number, number] = [1600, 1200];

const WHOLE = "must be a whole number of pixels, above zero";
export const PICTURE_SIDE = v.pipe(v.number(), v.integer(WHOLE), v.minValue(1, WHOLE));

const plain = (text: string): string => text.normalize("NFKC").toLowerCase().replace(/[\s_-]/g, "");

/** The members of an object that have any of some names. */
function membersNamed(record: unknown, names: string[]): [key: string, value: unknown][] {
  return Object.entries(isRecord(record) ? record : {})
    .filter(([key, value]) => names.includes(plain(key)) && value !== null && value !== undefined);
}

const isScalar = (value: unknown) => typeof value === "string" || typeof value === "number";

/** The numbers of a nested list, or of OpenCV's and ROS's `{ rows, cols, data }`, in one list. */
function flatNumbers(key: string, value: unknown): number[] {
  const [data = value, rows, columns] = ["data", "rows", "cols"]
    .map((name) => membersNamed(value, [name])[0]?.[1]);
  const numbers = [data].flat(3)
    .flatMap((item) => typeof item === "string" ? item.match(/\S+/g) ?? [] : [item])
    .map((item) => {
      if (isScalar(item) && Number.isFinite(Number(item))) return Number(item);
      const shown = typeof item === "object" ? "something" : `"${String(item).slice(0, 30)}"`;
      fail(`"${key}" holds ${shown} where a number should be. Write numbers with a decimal point.`);
    });
  if (isScalar(rows) && isScalar(columns) && Number(rows) * Number(columns) !== numbers.length) {
    fail(
      `"${key}" should be ${rows} by ${columns}, but holds ${numbers.length} numbers. ` +
        "Check that the file is whole, and that its numbers have decimal points, not commas.",
    );
  }
  return numbers;
}

/** The numbers under any of some names, with the key that held them. */
function numbersNamed(
  camera: unknown,
  names: string[],
): [key: string, values: number[]] | undefined {
  const [first, ...others] = membersNamed(camera, names)
    .map(([key, value]): [string, number[]] => [key, flatNumbers(key, value)]);
  const rival = others.find(([, values]) => String(values) !== String(first[1]));
  return rival ? fail(`"${first[0]}" and "${rival[0]}" disagree. Remove one of them.`) : first;
}

/** The object that holds the camera: the top one, or the only one like it just below. */
function findCamera(json: unknown): unknown {
  const holdsCamera = (record: unknown) =>
    membersNamed(record, [...KEYS.matrix, ...KEYS.distortion, "mappingcoefficients"]).length > 0;
  if (!isRecord(json) || holdsCamera(json)) return json;
  const keys = Object.keys(json).filter((key) => holdsCamera(json[key]));
  if (keys.length <= 1) return json[keys[0]];
  fail(`it holds several cameras (${listed(keys, 5)}). Put one in a file of its own.`);
}

/** MATLAB's camera in OpenCV's terms, as its `cameraIntrinsicsToOpenCV` gives it. */
function fromMatlab(camera: Record<string, unknown>): unknown {
  const numbers = (key: string) => flatNumbers(key, camera[key] ?? []);
  const radial = numbers("RadialDistortion"), tangential = numbers("TangentialDistortion");
  if (![2, 3].includes(radial.length) || tangential.length !== 2) {
    fail(
      'of MATLAB\'s lenses, only that with 2 or 3 numbers in "RadialDistortion" and 2 in ' +
        '"TangentialDistortion" is read. Save all of such a cameraIntrinsics, or calibrate the ' +
        "camera with `goniotag calibrate`, which also has a fisheye model.",
    );
  }
  // Before R2022b, the matrix was stored transposed.
  const given = numbers("K" in camera ? "K" : "IntrinsicMatrix");
  const K = given.map((value, i) => given[2] === 0 ? given[i % 3 * 3 + Math.floor(i / 3)] : value);
  const [k1, k2, k3 = 0] = radial;
  return {
    // MATLAB counts pixels from 1, and gives a size as rows and columns.
    K: K.length > 0 ? K.map((value, i) => i === 2 || i === 5 ? value - 1 : value) : undefined,
    D: [k1, k2, ...tangential, k3],
    dimensions: numbers("ImageSize").reverse(),
  };
}

/** The camera with a matrix and coefficients as OpenCV has them, if MATLAB or Kalibr wrote it. */
function inOpenCvTerms(camera: unknown): unknown {
  if (!isRecord(camera)) return camera;
  // Other programs spell these keys otherwise, and count from 0.
  const isMatlab = membersNamed(camera, KEYS.distortion).length === 0
    ? "RadialDistortion" in camera || "MappingCoefficients" in camera
    : "PrincipalPoint" in camera && "DistortionCoefficients" in camera;
  if (isMatlab) return fromMatlab(camera);
  const hasMatrix = membersNamed(camera, KEYS.matrix).length > 0;
  if (hasMatrix || plain(`${camera.camera_model}`) !== "pinhole" || !camera.intrinsics) {
    return camera;
  }
  const [fx, fy, cx, cy, ...more] = flatNumbers("intrinsics", camera.intrinsics);
  if (cy === undefined || more.length > 0) {
    fail('"intrinsics" must be [fu, fv, pu, pv], with decimal points.');
  }
  return { ...camera, K: [fx, 0, cx, 0, fy, cy, 0, 0, 1] };
}

function readModel(camera: unknown): LensModel {
  const isOn = (value: unknown) =>
    typeof value !== "object" && !/^(0|0\.0*|false|no)$/i.test(String(value).trim());
  let [fisheyeKey] = membersNamed(camera, KEYS.fisheye).find(([, value]) => isOn(value)) ?? [];
  let pinholeKey: string | undefined;
  for (const [key, value] of membersNamed(camera, KEYS.model)) {
    if (typeof value !== "string") continue;
    // The other keys may name the make of camera, or say "pinhole" of a fisheye, as Kalibr does.
    const name = plain(value), namesDistortion = plain(key) === "distortionmodel";
    if (FISHEYE_MODELS.test(name)) fisheyeKey = key;
    else if (namesDistortion ? !PINHOLE_MODELS.test(name) : OTHER_MODELS.test(name)) {
      fail(
        `it uses the lens model "${value.slice(0, 40)}". Goniotag has OpenCV's pinhole and ` +
          "fisheye models. Calibrate the camera with `goniotag calibrate`.",
      );
    } else if (namesDistortion && name !== "") pinholeKey = key;
  }
  if (!fisheyeKey || !pinholeKey) return fisheyeKey ? "fisheye" : "pinhole";
  fail(`"${fisheyeKey}" and "${pinholeKey}" name two lens models. Remove the wrong one.`);
}

function readMatrix(camera: unknown): number[][] {
  const [key, values] = numbersNamed(camera, KEYS.matrix) ?? fail(
    'it has no camera matrix ("K" or "camera_matrix"). Give a calibration from ' +
      "`goniotag calibrate`, ArGaze, OpenCV, ROS, MATLAB or Kalibr, or Neon's scene_camera.json.",
  );
  const layout = "[[fx, 0, cx], [0, fy, cy], [0, 0, 1]]";
  if (values.length !== 9) fail(`"${key}" holds ${values.length} numbers, but must be ${layout}.`);
  const [fx, skew, cx, zero, fy, cy, left, middle, one] = values;
  if (cx === 0 && cy === 0 && left !== 0 && middle !== 0) {
    fail(
      `"${key}" is transposed, as MATLAB has it. Save all of MATLAB's calibration with ` +
        `jsonencode, or write it as ${layout} with cx and cy less by 1.`,
    );
  }
  if (!(fx > 0 && fy > 0) || zero !== 0 || left !== 0 || middle !== 0 || one !== 1) {
    fail(`"${key}" is not a camera matrix. It must be ${layout} with fx and fy above 0.`);
  }
  if (Math.abs(skew) > 1e-5 * fx) {
    fail(`"${key}" has a skew of ${skew}, which the model lacks. Calibrate without skew.`);
  }
  return [[fx, 0, cx], [0, fy, cy], [0, 0, 1]];
}

function readDistortion(camera: unknown, model: LensModel): number[] {
  const [key, values] = numbersNamed(camera, KEYS.distortion) ?? fail(
    'it has no distortion coefficients ("D" or "distortion_coefficients"). ' +
      "Give k1, k2, p1, p2, k3 there; five zeros suit only a lens without distortion.",
  );
  const isZeroFrom = (start: number) => values.slice(start).every((value) => value === 0);
  if (model === "fisheye") {
    // Some of ROS's drivers pad every model to five numbers.
    if (values.length >= 4 && isZeroFrom(4)) return values.slice(0, 4);
    fail(
      `"${key}" holds ${values.length} numbers, but a fisheye lens has 4: k1, k2, k3, k4. ` +
        "Check which model the calibration was made with.",
    );
  }
  if (values.length === 0) return [0, 0, 0, 0, 0];
  // With its fifth, a named model is not doubted later.
  if (values.length === 4 && membersNamed(camera, ["distortionmodel"]).length > 0) values.push(0);
  if (![4, 5, 8, 12, 14].includes(values.length)) {
    fail(
      `"${key}" holds ${values.length} numbers, but must hold 4, 5 or 8: ` +
        "k1, k2, p1, p2, then k3, then k4, k5, k6.",
    );
  }
  if (!isZeroFrom(8)) {
    fail(
      `"${key}" uses OpenCV's thin prism or tilted sensor terms, which Goniotag lacks. ` +
        "Calibrate with 5 or 8 coefficients.",
    );
  }
  return values.slice(0, 8);
}

function readSize(camera: unknown, K: number[][]): Optics["dimensions"] {
  const size = numbersNamed(camera, KEYS.size)?.[1] ??
    [KEYS.width, KEYS.height].flatMap((names) => numbersNamed(camera, names)?.[1] ?? []);
  if (size.length === 2 && size.every((side) => v.is(PICTURE_SIDE, side))) {
    return [size[0], size[1]];
  }
  if (size.length > 0) {
    fail(`its picture size is ${listed(size, 4)}. Give a width and a height in pixels.`);
  }
  // Neon's file leaves the size out, as every Neon has the same.
  const isNeon = membersNamed(camera, KEYS.serial).length > 0 &&
    NEON_SIZE.every((side, axis) => Math.abs(K[axis][2] / side - 0.5) < 0.05);
  return isNeon ? [...NEON_SIZE] : undefined;
}

function readRotation(camera: unknown): Optics["pictureRotationDeg"] {
  const [key, values] = numbersNamed(camera, KEYS.rotation) ?? [];
  return values && (([0, 90, 180, 270] as const).find((deg) => `${deg}` === `${values}`) ??
    fail(`"${key}" must be 0, 90, 180 or 270. Mend it, or remove it.`));
}

/** The optics in a parsed calibration file of any supported layout; `name` is for messages. */
export function opticsFromJson(json: unknown, name: string): Optics {
  return located(name, () => {
    const camera = inOpenCvTerms(findCamera(json)), model = readModel(camera);
    const K = readMatrix(camera), D = readDistortion(camera, model);
    const dimensions = readSize(camera, K), pictureRotationDeg = readRotation(camera);
    const [, rms] = numbersNamed(camera, KEYS.rms) ?? [];
    return {
      ...(rms?.length === 1 && { rms: rms[0] }),
      ...(dimensions && { dimensions }),
      K,
      D,
      ...(model !== "pinhole" && { model }),
      ...(pictureRotationDeg !== undefined && { pictureRotationDeg }),
    };
  });
}
