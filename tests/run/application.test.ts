// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Application, measure } from "../../scripts/run/mod.ts";
import { assertAngles, CLIP, cutClip, readRows, remoteControl } from "../cli/running.ts";
import { cameraTest, runWithCamera } from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";
import { succeeded } from "../support/run-command.ts";

const asRows = (measurements) => measurements.map(({ angleDeg }) => ({ angle_deg: angleDeg }));

Deno.test("the classic loops: record while output_mode holds, then replay", async () => {
  using folder = tempFolder();
  const truth = await cutClip(folder.join("clip.mp4"), 8);
  const app = new Application("Test", { headless: true });
  app.setInputFile(folder.join("clip.mp4"));
  app.setOutputFile(folder.join("take"));
  assert.deepEqual([app.success, app.output_mode, app.measurement], [true, false, null]);
  const live = [];
  while (app.success) {
    app.output_mode = live.length >= 2 && live.length < 6;
    assert.equal(app.outputMode, app.output_mode);
    if (await app.run()) live.push(app.measurement);
  }
  assertAngles(asRows(live), truth, 0.3);
  assert.deepEqual([await app.run(), app.measurement, app.error], [null, live[7], null]);
  await app.close();
  assertAngles(readRows(folder.join("take", "angles.csv")), asRows(live.slice(2, 6)), 0.001);

  const player = new Application("Test", { headless: true });
  player.setInputFile(folder.join("take"));
  const replayed = [];
  while (await player.run()) replayed.push(player.measurement);
  assertAngles(asRows(replayed), truth.slice(2, 6), 0.3);
  assert.deepEqual(replayed, await Array.fromAsync(measure(folder.join("take"))));
});

Deno.test("the page's R and Backspace show in outputMode and success", async () => {
  using folder = tempFolder();
  Deno.env.set("BROWSER", "none");
  await using app = new Application("Test", { delayS: 0 });
  app.setInputFile(CLIP);
  app.setOutputFile(folder.join("take"));
  await app.run();
  const page = remoteControl(app.viewerUrl);
  await page.press("record");
  assert.ok(app.outputMode);
  await app.run();
  await page.press("quit");
  assert.deepEqual([await app.run(), app.success], [null, false]);
  assert.equal(readRows(folder.join("take", "angles.csv")).length, 1);
});

Deno.test("close ends a run that is waiting, and another input starts afresh", async () => {
  await using app = new Application("Test", { headless: true, delayS: 999 });
  app.setInputFile(CLIP);
  await app.run();
  const waiting = app.run();
  await new Promise((resolve) => setTimeout(resolve, 10));
  await app.close();
  assert.deepEqual([await waiting, app.success], [null, false]);
  app.setInputFile(CLIP);
  assert.equal((await app.run()).frame, 0);
});

Deno.test("misuse and a missing file are thrown, and end the loop", async () => {
  const app = new Application("Test", { headless: true });
  await assert.rejects(app.run(), /setCamera or setInputFile/);
  app.setInputFile("none.mp4");
  await assert.rejects(app.run(), /none\.mp4/);
  assert.equal(app.success, false);
  app.setInputFile(CLIP);
  app.outputMode = true;
  await assert.rejects(app.run(), /setOutputFile/);
});

cameraTest("a script's loop ends by itself, and silently, when the camera is gone", async () => {
  using folder = tempFolder();
  await cutClip(folder.join("clip.mp4"), 5, "scale=640:360");
  const script = `
    import { Application } from "${import.meta.resolve("../../scripts/run/mod.ts")}";
    const app = new Application("Test");
    app.setCamera(0);
    app.setOutputFile("take");
    app.output_mode = true;
    while (app.success) if ((await app.run())?.frame === 2) Deno.writeTextFileSync("pulled", "");
    await app.close();
    console.log(JSON.stringify([app.measurement.frame + 1, app.error.message]));`;
  const camera = ["--fps", "15", "--fault", "unplug-at:pulled"];
  const options = { cwd: folder.path, input: script };
  const { stdout, stderr } = succeeded(
    await runWithCamera("clip.mp4", camera, ["run", "-A", "-q", "-"], options),
  );
  const [count, message] = JSON.parse(stdout);
  assert.match(message, /plug/);
  assert.equal(stderr, "");
  assert.equal(readRows(folder.join("take", "angles.csv")).length, count);
});
