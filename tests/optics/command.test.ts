// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { readPicture } from "../../scripts/sources/read-picture.ts";
import { readOptics } from "../../scripts/optics/read-optics.ts";
import { waitForText, withPage } from "../support/browser.ts";
import { fixturePath, ROOT, tempFolder } from "../support/paths.ts";
import { commandArguments, runCommand, runProgram, succeeded } from "../support/run-command.ts";
import { assertNear } from "./assertions.ts";
import { WEBCAM } from "./simulated-board.ts";

const PHOTOS = fixturePath("board");
const TESTCAM = `${ROOT}/tests/support/testcam/testcam`;

const ffmpeg = async (...args) => succeeded(await runProgram("ffmpeg", ["-v", "error", ...args]));

/** The nine photos as a video, each held for three frames of which two are blurred. */
async function makeClip(path) {
  const filter = "fps=30,gblur=sigma=2:enable='mod(n,3)'";
  await ffmpeg("-r", "10", "-i", `${PHOTOS}/view-%d.jpg`, "-vf", filter, "-crf", "12", path);
  return path;
}

function assertIsWebcam({ K, dimensions }, share = 0.001) {
  assert.deepEqual(dimensions, WEBCAM.dimensions);
  for (const axis of [0, 1]) assertNear(K[axis][axis] / WEBCAM.K[axis][axis], 1, share);
}

Deno.test("photos give ArGaze's JSON, a verdict and its page", async () => {
  using folder = tempFolder();
  const args = ["-i", PHOTOS, "--board", "5x7"];
  const { stdout, stderr } = succeeded(await runCommand("calibrate", args, { cwd: folder.path }));
  assert.equal(stdout, "");
  for (
    const part of [
      /swapped: the board is 7x5/,
      /view-9.jpg .* px/,
      /fx \(px\) .* ±/,
      /Verdict: good/,
    ]
  ) {
    assert.match(stderr, part);
  }
  const optics = JSON.parse(Deno.readTextFileSync(folder.join("optics.json")));
  assert.deepEqual(Object.keys(optics), ["rms", "dimensions", "K", "D", "pictureRotationDeg"]);
  assert.equal(optics.D.length, 5);
  assertIsWebcam(optics);
  await withPage(pathToFileURL(folder.join("optics-verdict.html")).href, async (page, log) => {
    assert.match(await page.$eval(".headline", (part) => part.textContent), /Good.*9 views/s);
    assert.ok(await page.$eval("img", (picture) => picture.naturalWidth) > 600);
    assert.deepEqual(log.problems, []);
  });
  const again = await runCommand("calibrate", args, { cwd: folder.path });
  assert.equal(again.code, 2);
  assert.match(again.stderr, /optics.json exists already/);
});

Deno.test("a video gives its sharp frames, here as ROS's YAML with eight coefficients", async () => {
  using folder = tempFolder();
  const [output, picture] = [folder.join("new folder", "cam.yaml"), folder.join("verdict.png")];
  const args = ["-i", await makeClip(folder.join("clip.mp4")), "-o", output, "--format", "ros"];
  const { stderr } = succeeded(
    await runCommand("calibrate", [...args, "--coefficients", "8", "--verdict", picture]),
  );
  assert.match(stderr, /in 9 views/);
  assert.match(Deno.readTextFileSync(output), /rational_polynomial/);
  assertIsWebcam(await readOptics(output), 0.002);
  assert.ok((await readPicture(picture)).width > 600);
});

Deno.test("too few views, mixed sizes and a wrong board say what was seen, and write nothing", async () => {
  using folder = tempFolder();
  const mixed = folder.join("mixed");
  cpSync(PHOTOS, mixed, { recursive: true });
  await ffmpeg("-i", `${PHOTOS}/view-5.jpg`, "-vf", "scale=800:600", `${mixed}/large.png`);
  for (
    const [args, message] of [
      [["-i", `${PHOTOS}/view-5.jpg`], /found in 1 of 1 picture\. .*needs 3/],
      [["-i", mixed], /different sizes.*1 of 800x600 \(large.png\).*9 of 640x480/],
      [["-i", PHOTOS, "--board", "6x4"], /ids 0 to 16.*not laid out as on a 6x4.*--board 7x5/],
      [
        ["-i", PHOTOS, "--dictionary", "6X6_250"],
        /no marker of DICT_6X6_250.*--dictionary DICT_4X4_50\b/,
      ],
    ]
  ) {
    const { code, stderr } = await runCommand("calibrate", args, { cwd: folder.path });
    assert.match(stderr, message);
    assert.deepEqual([code, readdirSync(folder.path)], [1, ["mixed"]]);
  }
});

Deno.test("an output that would harm the input, or cannot be written, is refused at once", async () => {
  using folder = tempFolder();
  cpSync(PHOTOS, folder.path, { recursive: true });
  cpSync(fixturePath("recording-v1/recording.json"), folder.join("recording.json"));
  symlinkSync(folder.path, folder.join("link"), "junction");
  for (
    const [args, message] of [
      [["-o", "view-1.jpg"], /would be overwritten/],
      [["-o", "link/view-1.jpg"], /would be overwritten/],
      [["-o", "recording.json"], /would be overwritten/],
      [["-o", "view-1.jpg/optics.json"], /a file where a folder is needed/],
      [["-o", "optics.xml"], /not XML/],
      [["--verdict", "verdict.pdf"], /\.html or \.png/],
    ]
  ) {
    const { code, stderr } = await runCommand("calibrate", ["-i", ".", ...args], {
      cwd: folder.path,
    });
    assert.notEqual(code, 0);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /RMS/);
  }
});

Deno.test({
  name: "with a camera, the page shows the views, coverage and advice, and its button calibrates",
  ignore: Deno.build.os !== "linux",
  async fn() {
    using folder = tempFolder();
    const clip = await makeClip(folder.join("clip.mp4")), output = folder.join("live.json");
    const command = [Deno.execPath(), ...commandArguments("calibrate", ["-c", "0", "-o", output])];
    const child = spawn(TESTCAM, ["--formats", "mjpeg", clip, "--", ...command], {
      timeout: 280_000,
    });
    const closed = once(child, "close"), address = Promise.withResolvers();
    let stderr = "";
    child.stderr.on("data", (chunk) => {
      const [url] = /http:\S+(?=\s)/.exec(stderr += chunk) ?? [];
      if (url) address.resolve(url);
    });
    try {
      await withPage(
        await Promise.race([address.promise, closed.then(() => assert.fail(stderr))]),
        async (page) => {
          await waitForText(page, "#readout-text", "9");
          assert.match(await page.$eval("body", (body) => body.innerText), /Coverage\s+\d+%/);
          assert.match(await page.$eval("#status", (status) => status.textContent), /the board/);
          await page.click("button[data-action=finish]");
          assert.equal((await closed)[0], 0, stderr);
        },
      );
    } finally {
      child.kill();
      await closed;
    }
    assertIsWebcam(await readOptics(output), 0.003);
  },
});
