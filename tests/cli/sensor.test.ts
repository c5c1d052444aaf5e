// @ts-nocheck: tests carry no type annotations.
// `track --sensor` with an emulated webcam, and a pseudo-terminal for the board.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { hostTimeS } from "../../scripts/sources/host-clock.ts";
import { plugBoard } from "../support/bench-devices.ts";
import { textOf, waitForText, withPage } from "../support/browser.ts";
import { cameraTest, readCameraLog } from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";
import {
  commandLine,
  cutClip,
  measured,
  parseRows,
  readRows,
  remoteControl,
  start,
} from "./running.ts";

const FPS = 10;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A run that records, with a board that prints `lineAt` of the host's time every 10 ms. */
async function bench(lineAt, flagsFor) {
  const parts = new AsyncDisposableStack(), folder = parts.use(tempFolder());
  const truth = await cutClip(folder.join("clip.mp4"), 100, "scale=640:360");
  const board = parts.use(await plugBoard(folder.join("port")));
  parts.adopt(setInterval(() => board.print(lineAt(hostTimeS())), 10), clearInterval);
  const flags = ["-c", "0", "--csv", "-", "-o", folder.join("run"), "--frames", "jpeg"];
  const camera = ["--fps", `${FPS}`, "--log", folder.join("frames.txt"), folder.join("clip.mp4")];
  const args = [...flags, "--sensor", board.path, ...flagsFor(board)];
  const track = parts.use(start(commandLine("track", args, camera)));
  const stored = (name) => readRows(folder.join("run", name));
  return { folder, truth, board, track, stored, [Symbol.asyncDispose]: () => parts.disposeAsync() };
}

cameraTest(
  "readings get the frames' clock, on a port that also takes rows, and outlast a kill",
  async () => {
    const startS = hostTimeS();
    await using rig = await bench(
      (nowS) => `millis:${Math.round(1005 * (nowS - startS))},host:${nowS}\r\n`,
      ({ path }) => ["--headless", "--send", path, "--send-columns", "frame"],
    );
    // The angles tell which frame of the clip became the first row, and the camera's log when it was.
    await rig.track.hasRows(3 * FPS);
    const angleAt = (index) => rig.truth[index % rig.truth.length].angle_deg;
    const misfit = ({ clipIndex }) =>
      parseRows(rig.track.stdout).reduce(
        (sum, row) =>
          sum + Math.abs(row.angle_deg - angleAt(clipIndex + Math.round(FPS * row.time_s))),
        0,
      );
    const [first] = readCameraLog(rig.folder.join("frames.txt")).slice(0, rig.truth.length)
      .map((entry) => ({ ...entry, misfit: misfit(entry) })).sort((a, b) => a.misfit - b.misfit);
    // Both clocks go by the promptest arrival, for which a busy machine has to wait.
    const errorS = ({ time_s, host }) => time_s - (host - first.wallS);
    await rig.track.until(() =>
      Math.abs(median(rig.stored("sensor.csv").slice(-100).map(errorS))) < 0.01
    );
    assert.match(rig.board.heard, /^0\n(\d+\n){9}/);

    const lastS = parseRows(rig.track.stdout).at(-1).time_s;
    await rig.track.until(() => rig.stored("sensor.csv").at(-1).time_s > lastS);
    rig.track.child.kill("SIGKILL");
    await rig.track.code;
    assert.ok(rig.stored("sensor.csv").at(-1).time_s > lastS);
  },
);

cameraTest("the page plots the sensor, and unplugging it does not end the recording", async () => {
  await using rig = await bench((nowS) => `Pressure: ${50 + 30 * Math.sin(nowS)} kPa\n`, () => []);
  await withPage(await rig.track.viewerUrl(), async (page, log) => {
    await waitForText(page, "#sensor-label", "Pressure (kPa)");
    assert.equal(await textOf(page, "#loop-label"), "Bend against Pressure");
    // Only the lines have a colour that is far from grey.
    const inked = (canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((blue, i) =>
        i % 4 === 2 && blue > 200 && blue - Math.min(data[i - 2], data[i - 1]) > 80
      ).length;
    };
    for (const id of ["#plot", "#sensor", "#loop"]) {
      await rig.track.until(async () => await page.$eval(id, inked) > 150);
    }
    await rig.board.unplug();
    await waitForText(page, "#notices", "was unplugged");
    const count = rig.stored("angles.csv").length;
    await rig.track.until(() => rig.stored("angles.csv").length > count + 3);
    assert.deepEqual(log.problems, []);
    await page.keyboard.press("Backspace");
    assert.equal(await rig.track.code, 0);
  });
  assert.deepEqual(Object.keys(rig.stored("sensor.csv")[0]), ["time_s", "Pressure [kPa]"]);
  const { rows } = await measured("replay", rig.folder.join("run"), "--duration", "0.2");
  assert.deepEqual(rows[0], rig.stored("angles.csv")[0]);
});

cameraTest("a wrong baud rate is told while the camera runs, and stores nothing", async () => {
  await using rig = await bench(() => Uint8Array.of(0xf8, 0, 0x80, 0x0a), () => ["--headless"]);
  await rig.track.until(() => /garbage at 115200 baud.*--baud/.test(rig.track.stderr));
  assert.ok(!existsSync(rig.folder.join("run", "sensor.csv")));
});

cameraTest("a board that falls silent is told of, and a replay plots what it gave", async () => {
  let isSilent = false;
  await using rig = await bench(
    (nowS) => isSilent ? "" : `Pressure: ${50 + 30 * Math.sin(nowS)} kPa\n`,
    () => [],
  );
  const run = rig.folder.join("run");
  await rig.track.until(() =>
    existsSync(`${run}/sensor.csv`) && rig.stored("sensor.csv").length > 20
  );
  isSilent = true;
  await rig.track.until(() => /has given no reading since [\d.]+ s/.test(rig.track.stderr));
  await remoteControl(await rig.track.viewerUrl()).press("quit");
  await rig.track.code;

  await using replay = start(commandLine("replay", [run, "-d", "999"]));
  const url = await replay.viewerUrl(), page = remoteControl(url), rows = rig.stored("angles.csv");
  const logged = rig.stored("sensor.csv");
  for (const index of [rows.length - 2, rows.findIndex((row) => row.time_s > logged[9].time_s)]) {
    await page.seek(index);
    await page.shows(index);
    const trace = (await (await fetch(`${url}next`)).formData()).get("sensor");
    const last = logged.findLast((row) => row.time_s <= rows[index].time_s);
    assert.deepEqual(
      [...new Float64Array(await trace.arrayBuffer()).slice(-2)],
      Object.values(last),
    );
  }
});
