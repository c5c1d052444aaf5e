// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { parse as parseYaml } from "npm:yaml@2.9.1";
import { GoniotagError } from "../../scripts/errors.ts";
import { MAX_OPTICS_BYTES, parseOptics, readOptics } from "../../scripts/optics/read-optics.ts";
import { formatOptics, writeOptics } from "../../scripts/optics/write-optics.ts";
import { lensParameters, projectRays } from "../../scripts/core/lens.ts";
import { loadOpenCv5 } from "../support/opencv.ts";
import { tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";

const K = [[900.5, 0, 640.25], [0, 901, 360], [0, 0, 1]], D = [-0.2, 0.05, 1e-7, -0.002, 0.01];
const OPTICS = { rms: 0.25, dimensions: [1280, 720], K, D };
const XML = `<?xml version="1.0"?>
<opencv_storage><!-- made by hand -->
<image_Width>1280</image_Width><image_Height>720</image_Height>
<Camera_Matrix type_id="opencv-matrix"><rows>3</rows><cols>3</cols><dt>d</dt>
<data>900.5 0. 640.25\n 0. 901. 360. 0. 0. 1.</data></Camera_Matrix>
<Distortion_Coefficients type_id="opencv-matrix"><rows>5</rows><cols>1</cols><dt>d</dt>
<data>${D.join(" ")}</data></Distortion_Coefficients>
<Avg_Reprojection_Error>0.25</Avg_Reprojection_Error></opencv_storage>`;
const TEXTS = [...["json", "opencv", "ros"].map((format) => formatOptics(OPTICS, format)), XML];

const MATLAB = {
  FocalLength: [900.5, 901],
  PrincipalPoint: [641.25, 361],
  ImageSize: [720, 1280],
  RadialDistortion: [D[0], D[1], D[4]],
  TangentialDistortion: [D[2], D[3]],
  Skew: 0,
  K: [[900.5, 0, 641.25], [0, 901, 361], [0, 0, 1]],
};
const KALIBR = `cam0:
  cam_overlaps: []
  camera_model: pinhole
  distortion_coeffs: [-0.2, 0.05, 0.003, -0.002]
  distortion_model: radtan
  intrinsics: [900.5, 901, 640.25, 360]
  resolution: [1280, 720]
  rostopic: /cam0/image_raw
`;

const parse = (value) =>
  parseOptics(typeof value === "string" ? value : JSON.stringify(value), "cam");

sharedTest("ArGaze's, OpenCV's and ROS's files of one camera give the same optics", async () => {
  const { rms, ...expected } = JSON.parse(
    Deno.readTextFileSync(sharedPath("scenes/optic_parameters.json")),
  );
  for (
    const name of ["optic_parameters.json", "opencv-calibration.yml", "opencv-calibration.xml"]
  ) {
    assert.deepEqual(await readOptics(sharedPath("scenes", name)), { rms, ...expected });
  }
  assert.deepEqual(await readOptics(sharedPath("scenes/ros-camera-info.yaml")), expected);
});

sharedTest("Neon's file gives eight coefficients and the scene camera's size", async () => {
  const path = sharedPath("neon/pl-neon-recording-demo/scene_camera.json");
  const { camera_matrix: K, distortion_coefficients: [D] } = JSON.parse(
    Deno.readTextFileSync(path),
  );
  assert.deepEqual(await readOptics(path), { dimensions: [1600, 1200], K, D });
});

Deno.test("other programs' key names and layouts are read", async () => {
  const matrix = (rows) => ({
    type_id: "opencv-matrix",
    rows: rows.length,
    cols: rows[0].length,
    dt: "d",
    data: rows.flat(),
  });
  for (
    const text of [
      { cameraMatrix: matrix(K), distCoeffs: matrix([D]) },
      { mtx: K, dist: [D] },
      "```yaml\n" + `K:\u00a0[${K.flat()}]\nD: [${D}]\n` + "```\n",
      { optic_parameters: { K, D } },
      { k: K.flat().map(String), d: D.map((value) => [value]) },
      `%YAML 1.2\n---\ncamera_matrix: !!opencv-matrix\n\trows: 3\n\tcols: 3\n\tdata: [${
        K.flat().join(", ")
      }]\ndist_coeff: [${D.join(", ")}]\nfisheye_model: 0`,
      `distortion_model: "plumb_bob"\nd:\n${D.map((value) => `- ${value}\n`).join("")}k: [${
        K.flat().join(", ")
      }]\n---\n`,
    ]
  ) assert.deepEqual(await parse(text), { K, D });
  assert.deepEqual(await parse(XML), OPTICS);
  assert.deepEqual((await parse({ K, D: [...D, ...Array(9).fill(0)] })).D, [...D, 0, 0, 0]);
});

Deno.test("what cannot be used is refused by name", async () => {
  const ros = TEXTS[2];
  for (
    const [text, message] of [
      [XML.replace("<image_W", "<fisheye_model>1</fisheye_model>$&"), /fisheye lens has 4/],
      [ros.replace("plumb_bob", "fov"), /lens model "fov"/],
      [{ K, D: Array(12).fill(0.1) }, /thin prism/],
      [{ ...MATLAB, RadialDistortion: Array(6).fill(0.1) }, /of MATLAB's lenses/],
      [{ Intrinsics: { MappingCoefficients: [300, 0, 0, 0] } }, /of MATLAB's lenses/],
      [{ K, PrincipalPoint: [641, 361], DistortionCoefficients: D }, /of MATLAB's lenses/],
      [{ ...MATLAB, K: [[900, 2, 641], K[1], K[2]] }, /skew of 2/],
      [{ CameraParameters1: MATLAB, CameraParameters2: MATLAB }, /several cameras/],
      [{ K, radialDistortion: [0.1, 0] }, /Give k1, k2, p1, p2, k3/],
      [KALIBR.replace("pinhole", "omni").replace("[900", "[0.8, 900"), /lens model "omni"/],
      [KALIBR.replace("900.5", "900,5"), /"intrinsics" must be/],
      [KALIBR + KALIBR.replace("cam0", "cam1"), /several cameras \(cam0, cam1\)/],
      [{ K, D: [1, 2, 3] }, /holds 3 numbers/],
      [{ K }, /no distortion coefficients/],
      ["frame,angle\n0,12", /no camera matrix/],
      [{ K: [0, 1, 2].map((i) => K.map((row) => row[i])), D }, /transposed/],
      [{ K: [[900, 2, 640], K[1], K[2]], D }, /skew of 2/],
      [{ K, D, dimensions: [1280] }, /picture size is 1280/],
      [{ K, D, dist: [0, 0, 0, 0] }, /"D" and "dist" disagree/],
      [{ left: { K, D }, right: { K, D } }, /several cameras \(left, right\)/],
      [ros.replace("900.5", "900,5"), /3 by 3, but holds 10 numbers.*decimal points/],
      [XML.replace("900.5", "900,5"), /"900,5" where a number should be/],
      [`${ros}image_width: 640\n`, /"image_width" is given twice/],
      [ros.slice(0, ros.indexOf("901")), /cannot be read as YAML.*line \d/],
      [XML.slice(0, 200), /cannot be read as XML/],
      ["<a>".repeat(100_000), /cannot be read as XML/],
      ...["[", "{a: ", "- ", "? ", "b: "].map((
        open,
      ) => [`a: ${open.repeat(200_000)}`, /nests more than 64/]),
      [`a: [${"1,".repeat(500_000)}]`, /far more values/],
      [" \n", /is empty/],
    ]
  ) {
    await assert.rejects(parse(text), (error) => {
      assert.match(error.message, message);
      return error instanceof GoniotagError && error.message.startsWith("cam");
    });
  }
});

Deno.test("files are read as Windows saves them, whatever their names", async () => {
  using folder = tempFolder();
  const path = folder.join("caméra 1.txt");
  for (const text of TEXTS) {
    for (const encoding of ["utf8", "utf16le"]) {
      Deno.writeFileSync(path, Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, encoding));
      const optics = await readOptics(path);
      assert.deepEqual([optics.K, optics.D, optics.dimensions], [K, D, [1280, 720]]);
    }
  }
  Deno.truncateSync(path, MAX_OPTICS_BYTES + 1);
  await assert.rejects(readOptics(path), /larger than 2 MB/);
});

Deno.test("written files keep every digit, in the layouts that others read", async () => {
  using folder = tempFolder();
  const wide = { ...OPTICS, D: [...D, Math.PI, -1e-21, 1 / 3] };
  for (const [name, start] of [["a.json", "{"], ["a.YML", "%YAML:1.0\n---\n"]]) {
    await writeOptics(folder.join(name), wide);
    assert.ok(Deno.readTextFileSync(folder.join(name)).startsWith(start));
    assert.deepEqual(await readOptics(folder.join(name)), wide);
  }
  assert.equal(JSON.stringify(JSON.parse(TEXTS[0])), JSON.stringify(OPTICS));
  const ros = parseYaml(formatOptics(wide, "ros"), { version: "1.1" });
  assert.equal(ros.distortion_model, "rational_polynomial");
  assert.deepEqual(ros.distortion_coefficients, { rows: 1, cols: 8, data: wide.D });
  assert.deepEqual(ros.projection_matrix.data, [900.5, 0, 640.25, 0, 0, 901, 360, 0, 0, 0, 1, 0]);
  assert.match(TEXTS[2], /1\.0e-7/);
});

Deno.test("a damaged file gives sound optics or a clear error", async () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 1200; trial++) {
    const text = random.damaged(TEXTS[trial % TEXTS.length]);
    const result = await parse(text).catch((error) => error);
    if (result instanceof Error) {
      assert.ok(result instanceof GoniotagError, `${result.stack}\n${text}`);
    } else assert.equal(lensParameters(result).length, 13);
  }
});

Deno.test("MATLAB's calibration projects as MATLAB's formulas do, a pixel less", async () => {
  const IntrinsicMatrix = [[900.5, 0, 0], [0, 901, 0], [641.25, 361, 1]];
  for (
    const given of [MATLAB, { ...MATLAB, K: undefined, IntrinsicMatrix }, { Intrinsics: MATLAB }]
  ) {
    assert.deepEqual(await parse(given), { dimensions: [1280, 720], K, D });
  }
  const [[k1, k2], [p1, p2], [x, y]] = [[-0.2, 0.05], [0.003, -0.002], [0.5, -0.3]];
  const lens = { RadialDistortion: [k1, k2], TangentialDistortion: [p1, p2], ImageSize: [] };
  const r2 = x * x + y * y, radial = 1 + k1 * r2 + k2 * r2 * r2;
  const inMatlab = [
    900.5 * (x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x)) + 641.25,
    901 * (y * radial + p1 * (r2 + 2 * y * y) + 2 * p2 * x * y) + 361,
  ];
  const [pixel] = projectRays([[x, y]], await parse({ ...MATLAB, ...lens }));
  pixel.forEach((at, axis) => assert.ok(Math.abs(at + 1 - inMatlab[axis]) < 1e-9));

  using folder = tempFolder();
  Deno.writeTextFileSync(folder.join("a.mat"), "MATLAB 5.0 MAT-file, Platform: PCWIN64\0\x01IM");
  await assert.rejects(readOptics(folder.join("a.mat")), /a\.mat is a MATLAB file.*jsonencode/);
});

Deno.test("Kalibr's calibration projects as OpenCV does, and its fisheye stays one", async () => {
  const cv = await loadOpenCv5(), optics = await parse(KALIBR);
  const mat = (rows, values, type = cv.CV_64F) =>
    cv.matFromArray(rows, rows > 1 ? values.length / rows : 1, type, values);
  const [zero, projected] = [mat(3, [0, 0, 0]), new cv.Mat()];
  const point = mat(1, [0.5, -0.3, 1], cv.CV_64FC3), lens = mat(4, [-0.2, 0.05, 0.003, -0.002]);
  cv.projectPoints(point, zero, zero, mat(3, K.flat()), lens, projected);
  const [pixel] = projectRays([[0.5, -0.3]], optics);
  pixel.forEach((at, axis) => assert.ok(Math.abs(at - projected.data64F[axis]) < 1e-9));
  assert.deepEqual([optics.dimensions, optics.D.length], [[1280, 720], 5]);
  assert.deepEqual(await parse(KALIBR.replace("radtan", "equidistant")), {
    dimensions: [1280, 720],
    K,
    D: [-0.2, 0.05, 0.003, -0.002],
    model: "fisheye",
  });
});
