import { extname } from "node:path";
import { UsageError } from "../errors.ts";
import type { OutputKind } from "../outputs/kinds.ts";
import { type OutputOptions, writeOutput } from "../outputs/outputs.ts";
import type { Optics } from "../core/types.ts";
import { opticsFromJson } from "./optics-from-json.ts";

/** ArGaze's JSON, OpenCV's YAML, or ROS's camera_info YAML. */
export type OpticsFormat = "json" | "opencv" | "ros";

/** How a calibration starts that was written here, in each format. */
export const OPTICS_FILE: OutputKind =
  /^\{\n {2}"(?:rms|dimensions|K)": |^(?:%YAML:1\.0\n---\n)?(?:(?:image|picture|fisheye)_\w+: -?\d+\n)*camera_(?:matrix: !!|name: camera\n)/;

/** YAML 1.1, which ROS reads, takes 1e-7 for text and OpenCV takes 1 for an integer: add a point. */
const yamlNumber = (value: number): string => String(value).replace(/^-?\d+(?=e|$)/, "$&.0");

function yamlMatrix(name: string, rows: number[][], isOpenCv = false): string[] {
  return [
    `${name}:${isOpenCv ? " !!opencv-matrix" : ""}`,
    `  rows: ${rows.length}`,
    `  cols: ${rows[0].length}`,
    ...(isOpenCv ? ["  dt: d"] : []),
    `  data: [${rows.flat().map(yamlNumber).join(", ")}]`,
  ];
}

function yamlSize({ dimensions, pictureRotationDeg: deg }: Optics): string[] {
  return [
    ...(dimensions ? [`image_width: ${dimensions[0]}`, `image_height: ${dimensions[1]}`] : []),
    ...(deg === undefined ? [] : [`picture_rotation_deg: ${deg}`]),
  ];
}

const WRITERS: Record<OpticsFormat, (optics: Optics) => string[]> = {
  json: (optics) => [
    // Keeps each list of numbers on one line.
    JSON.stringify(optics, null, 2)
      .replace(/\[[^[\]]*\]/g, (list) => `[${JSON.parse(list).join(", ")}]`),
  ],
  opencv: (optics) => [
    "%YAML:1.0",
    "---",
    ...yamlSize(optics),
    ...(optics.model === "fisheye" ? ["fisheye_model: 1"] : []),
    ...yamlMatrix("camera_matrix", optics.K, true),
    ...yamlMatrix("distortion_coefficients", [optics.D], true),
    ...(optics.rms === undefined ? [] : [`avg_reprojection_error: ${yamlNumber(optics.rms)}`]),
  ],
  ros: (optics) => {
    if (!optics.dimensions) {
      throw new UsageError("ROS's format needs the picture size. Give the optics' dimensions.");
    }
    const isFisheye = optics.model === "fisheye";
    const D = optics.D.length === 4 && !isFisheye ? [...optics.D, 0] : optics.D;
    const model = isFisheye ? "equidistant" : D.length === 8 ? "rational_polynomial" : "plumb_bob";
    return [
      ...yamlSize(optics),
      "camera_name: camera",
      ...yamlMatrix("camera_matrix", optics.K),
      `distortion_model: ${model}`,
      ...yamlMatrix("distortion_coefficients", [D]),
      ...yamlMatrix("rectification_matrix", [[1, 0, 0], [0, 1, 0], [0, 0, 1]]),
      ...yamlMatrix("projection_matrix", optics.K.map((row) => [...row, 0])),
    ];
  },
};

/** The format that a file's name asks for: OpenCV's for `.yml` and `.yaml`, else JSON. */
export function opticsFormatOf(path: string): OpticsFormat {
  const extension = extname(path).toLowerCase();
  if (extension === ".xml") {
    throw new UsageError(
      `${path}: optics are written as JSON or YAML, not XML. Name it .yml, which OpenCV reads too.`,
    );
  }
  return [".yml", ".yaml"].includes(extension) ? "opencv" : "json";
}

/** The text of a calibration file, with every digit. */
export function formatOptics(optics: Optics, format: OpticsFormat = "json"): string {
  if (!Object.hasOwn(WRITERS, format)) {
    throw new UsageError(`There is no optics format "${format}". Use json, opencv or ros.`);
  }
  return WRITERS[format](opticsFromJson(optics, "The optics")).join("\n") + "\n";
}

/**
 * Writes a calibration file. By default `.yml` and `.yaml` get OpenCV's format, and others JSON.
 * It replaces an earlier calibration, and sets any other file aside under a dated name.
 *
 * ```ts
 * import { readOptics } from "./read-optics.ts";
 *
 * const optics = await readOptics("tests/fixtures/scene/optics.json");
 * const path = await Deno.makeTempFile({ suffix: ".yaml" });
 * await writeOptics(path, optics, "ros");
 * await Deno.remove(path);
 * ```
 */
// deno-lint-ignore require-await -- A failure rejects, and does not throw.
export async function writeOptics(
  path: string,
  optics: Optics,
  format: OpticsFormat = opticsFormatOf(path),
  options: OutputOptions = {},
): Promise<void> {
  writeOutput(path, OPTICS_FILE, formatOptics(optics, format), options);
}
