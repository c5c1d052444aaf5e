// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { calibrateCamera } from "../../scripts/optics/calibrate-camera.ts";
import { opticsForSize } from "../../scripts/optics/fit-optics.ts";
import { parseOptics, readOptics } from "../../scripts/optics/read-optics.ts";
import { formatOptics } from "../../scripts/optics/write-optics.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { poseAt, simpleOptics, truePixel } from "../support/render.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { parseRows } from "../cli/running.ts";
import { assertNear, distance } from "./assertions.ts";
import { noisyViews, WEBCAM } from "./simulated-board.ts";

const TURNS = [0, 90, 180, 270];

/** Where a player shows the sensor's pixel, when it turns the picture clockwise. */
function shown([x, y], [width, height], deg) {
  return deg === 0 ? [x, y] : shown([height - 1 - y, x], [height, width], deg - 90);
}
const sizeAt = (deg) => deg % 180 ? [480, 640] : [640, 480];

function fitted(optics, size, deg) {
  const notices = [];
  return [opticsForSize(optics, ...size, (text) => notices.push(text), deg), notices.join()];
}

Deno.test("optics made any way up hold for pictures taken any other way up", () => {
  const fisheye = { ...WEBCAM, model: "fisheye", D: [0.02, -0.01, 0.004, -0.001] };
  for (const lens of [WEBCAM, fisheye]) {
    for (const [madeDeg, deg] of TURNS.flatMap((a) => TURNS.map((b) => [a, b]))) {
      const [made] = fitted({ ...lens, pictureRotationDeg: 0 }, sizeAt(madeDeg), madeDeg);
      const [optics, notice] = fitted(made, sizeAt(deg), deg);
      const onSensor = truePixel(lens, poseAt([0, 0, 1]), [0.45, -0.3]);
      const pixel = truePixel(optics, poseAt([0, 0, 1], [0, 0, deg]), [0.45, -0.3]);
      assertNear(distance(pixel, shown(onSensor, lens.dimensions, deg)), 0, 1e-9);
      assert.match(notice, madeDeg === deg ? /^$/ : /another way up, so the optics are turned/);
    }
  }
});

Deno.test("optics that do not say which way up are turned only to fit, with a notice", () => {
  for (const optics of [WEBCAM, { K: WEBCAM.K, D: WEBCAM.D }]) {
    for (const deg of [90, 270]) {
      const [turned, notice] = fitted(optics, [480, 640], deg);
      assert.deepEqual([turned.K[0][2], turned.K[1][2]], shown([324.5, 235.2], [640, 480], deg));
      assert.match(notice, /do not say which way up.*turned by the file's own rotation/);
    }
  }
  const [same, notice] = fitted(WEBCAM, [640, 480], 180);
  assert.equal(same, WEBCAM);
  assert.match(notice, /used as they are/);
  assert.deepEqual(fitted(WEBCAM, [960, 1280], 90)[0].dimensions, [960, 1280]);
  assert.throws(() => fitted(WEBCAM, [480, 640], 0), /nothing says which way/);
  assert.throws(() => fitted(WEBCAM, [720, 1280], 90), /another shape/);
});

Deno.test("an upright video that an editor saved keeps optics made upright", () => {
  const [upright] = fitted(WEBCAM, [480, 640], 90);
  const [same, notice] = fitted(upright, [480, 640], 0);
  assert.equal(same, upright);
  assert.match(notice, /editor/);
});

Deno.test("photos taken all ways up give one calibration, which says which way up it is", () => {
  const views = noisyViews(12, WEBCAM, { noisePx: 0 }).map(({ corners }, i) => {
    const rotationDeg = TURNS[(i + 1) % 4], [width, height] = sizeAt(rotationDeg);
    for (const corner of corners) corner.pixel = shown(corner.pixel, [640, 480], rotationDeg);
    return { width, height, rotationDeg, corners };
  });
  const { optics } = calibrateCamera(views);
  assert.deepEqual([optics.dimensions, optics.pictureRotationDeg], [[480, 640], 90]);
  const [{ K, D }] = fitted(optics, [640, 480], 0);
  assertNear(distance([...K.flat(), ...D], [...WEBCAM.K.flat(), ...WEBCAM.D]), 0, 1e-5);
});

Deno.test("every format keeps which way up the camera was", async () => {
  const optics = await readOptics(fixturePath("optics-upright.json"));
  assert.equal(optics.pictureRotationDeg, 90);
  for (const format of ["json", "opencv", "ros"]) {
    assert.deepEqual(await parseOptics(formatOptics(optics, format), "cam"), optics);
  }
  const text = JSON.stringify({ ...optics, pictureRotationDeg: 45 });
  await assert.rejects(parseOptics(text, "cam"), /must be 0, 90, 180 or 270/);
});

Deno.test("a turned video and its recording give the angles of the video as it was filmed", async () => {
  using folder = tempFolder();
  const cut = ["-v", "error", "-i", fixturePath("actuator.mp4"), "-frames:v", "3", "-c", "copy"];
  succeeded(await runProgram("ffmpeg", [...cut, folder.join("level.mp4")]));
  const bytes = Buffer.from(Deno.readFileSync(folder.join("level.mp4")));
  const matrix = bytes.lastIndexOf("tkhd") + 44;
  [0, 1, 0, -1, 0].forEach((value, i) => bytes.writeInt32BE(value << 16, matrix + 4 * i));
  Deno.writeFileSync(folder.join("upright.mp4"), bytes);
  // Far off centre, so that a turn the wrong way changes the angles.
  const [width, height] = [36, 40].map((offset) => bytes.readUInt16BE(matrix + offset));
  const optics = simpleOptics(width, height, width, [-0.1, 0, 0.01, 0.02, 0]);
  optics.K[0][2] += 0.1 * width;
  Deno.writeTextFileSync(folder.join("cam.json"), JSON.stringify(optics));

  const anglesOf = async (command, words) => {
    const args = `${words} --headless --csv -`.split(" ");
    const { stdout } = succeeded(await runCommand(command, args, { cwd: folder.path }));
    return parseRows(stdout).map((row) => row.angle_deg);
  };
  // These are not the clip's optics, and an adjustment would learn its own in their place.
  const flags = "--optics cam.json --adjust off";
  const level = await anglesOf("track", `-i level.mp4 ${flags}`);
  const upright = await anglesOf("track", `-i upright.mp4 ${flags} -o take`);
  assert.ok(level.length === 3 && level.every((deg) => deg > 0), `${level}`);
  assertNear(distance(upright, level), 0, 0.03);
  assertNear(distance(await anglesOf("replay", "take"), upright), 0, 0.03);
});
