// @ts-nocheck: tests carry no type annotations.
// Dots, clicked points and bare bodies through the commands: tables, recordings, reports and refusals.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Application, encodePng } from "../../mod.ts";
import { parsePoints } from "../../scripts/settings/clicks.ts";
import { bodyShot, PIXELS, RED } from "../support/bodies.ts";
import { clipIn } from "../support/body-clip.ts";
import { cameraTest } from "../support/camera.ts";
import { tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { commandLine, measured, parseRows, readRows, start } from "./running.ts";

function assertTrue(rows, shots, column = "bend_deg") {
  assert.equal(rows.length, shots.length);
  rows.forEach((row, i) =>
    assert.ok(Math.abs((row[column] ?? NaN) - shots[i].bendDeg) < 0.7, `${i}: ${row[column]}`)
  );
}

for (
  const [flag, look] of [["--dot-color", { dots: [RED, RED, RED] }], ["--points", { crosses: 3 }], [
    "--outline",
    {},
  ]]
) {
  Deno.test(`${flag}: a recording replays to its very table, and a batch and a report take it`, async () => {
    using folder = tempFolder();
    const { clip, shots } = await clipIn(folder, look);
    const flags = [
      flag,
      look.dots ? "red" : PIXELS(shots[0].points),
      "--scale",
      "20,280 320,280 15cm",
    ];
    const { rows } = await measured("track", "-i", clip, ...flags, "-o", folder.join("run"));
    assertTrue(rows, shots);
    assert.ok(rows.every((row) => row.uncertainty_deg > 0 && row.x3_mm !== null));
    assert.deepEqual((await measured("replay", folder.join("run"))).rows, rows);

    succeeded(await runCommand("batch", [clip, ...flags, "-o", folder.join("tables")]));
    const table = readdirSync(folder.join("tables")).find((name) => /^clip.*csv$/.test(name));
    assert.deepEqual(readRows(folder.join("tables", table)), rows);

    succeeded(await runCommand("report", [folder.join("run"), "-o", folder.join("report.html")]));
    const page = readFileSync(folder.join("report.html"), "utf8");
    assert.equal(page.includes("Along the body"), flag === "--outline");
    assert.match(page, /data:image\/jpeg/);
    assert.doesNotMatch(page, /bundle adjustment/);
  });
}

Deno.test("chains of several kinds share a table, and only a body has a centreline", async () => {
  using folder = tempFolder();
  const { clip, shots } = await clipIn(folder, { crosses: 3 }), [{ points, spine }] = shots;
  const flags = [
    "--points",
    PIXELS(points),
    "--outline",
    PIXELS([spine[0], spine[240]]),
    "--centerline",
  ];
  const { rows } = await measured("track", "-i", clip, ...flags);
  assertTrue(rows, shots);
  assert.ok(!("length_px" in rows[0]));
  const { chain2_centerline_x21_px: x, chain2_centerline_y21_px: y } = rows[10];
  assert.ok(Math.hypot(x - shots[10].spine[240][0], y - shots[10].spine[240][1]) < 1);
});

Deno.test("a body's doubt does not average away in a report of its tip", async () => {
  using folder = tempFolder();
  const { clip, shots } = await clipIn(folder, {}), flags = ["--outline", PIXELS(shots[0].points)];
  const { rows } = await measured("track", "-i", clip, ...flags);
  const { stdout } = succeeded(
    await runCommand("report", [clip, ...flags, "--angle", "tip", "--json"]),
  );
  const [{ peak_deg, peak_uncertainty_deg }] = JSON.parse(stdout).cycles;
  assert.ok(Math.abs(peak_deg - 100) < 2 * peak_uncertainty_deg, stdout);
  assert.ok(peak_uncertainty_deg > 0.8 * rows[10].tip_uncertainty_deg);
});

Deno.test("a recording that starts late keeps the frame that was clicked", async () => {
  using folder = tempFolder();
  const { clip, shots } = await clipIn(folder, { crosses: 3 });
  {
    await using app = new Application("late", { headless: true, points: shots[0].points });
    app.setInputFile(clip);
    app.setOutputFile(folder.join("run"));
    for (let frame = 0; frame < 14; frame++) {
      app.outputMode = frame >= 9;
      await app.run();
    }
  }
  assertTrue((await measured("replay", folder.join("run"))).rows, [
    shots[0],
    ...shots.slice(9, 14),
  ]);
});

cameraTest("a camera gives coloured dots", async () => {
  using folder = tempFolder();
  const { clip } = await clipIn(folder, { dots: [RED, RED, RED], size: [640, 480] });
  const flags = ["-c", "0", "--dot-color", "red", "--headless", "--csv", "-"];
  await using track = start(commandLine("track", flags, [clip]));
  await track.hasRows(3);
  assert.ok(parseRows(track.stdout).every(({ status }) => status === "ok"));
});

Deno.test("what cannot be measured is named, with the other ways", async () => {
  using folder = tempFolder();
  const photo = folder.join("body.png");
  writeFileSync(photo, encodePng(bodyShot().picture));
  for (
    const [flags, code, message] of [
      [[], 0, /--dot-color.*--points.*--outline/s],
      [["--dot-color", "red"], 0, /0 of the 3 red dots are in view.*Hint: 3 red dots must/s],
      [["--dot-color", "gren"], 2, /Did you mean green\?/],
      [["--dot-color", "#404044"], 2, /has no hue/],
      [["--dot-color", "red,blue", "--dot-count", "3"], 2, /goes with one colour/],
      [["--dot-color", "red", "--dot-count", "1"], 2, /needs 2 to 64 red dots/],
      [["--dot-count", "4"], 2, /needs --dot-color or --method dots/],
      [["--dot-color", "red", "--ids", "1,2,3"], 2, /--ids is for printed markers/],
      [["--dot-color", "red", "--motion", "spatial"], 2, /needs --method aruco/],
      [["--points", "10,10"], 2, /needs 2 to 64 pixels/],
      [["--points", "10,10 11,10"], 2, /has 11,10 twice/],
      [["--outline", "10 10 50 50"], 2, /is not a list of pixels/],
      [["--scale", "1,1 90,1 12"], 2, /needs a unit/],
      [["--scale", "1,1 900,1 12cm"], 2, /--scale: 900,1 lies outside/],
      [["--scale", "1,1 90,1 12cm", "--marker-size", "9"], 2, /both give the scale/],
      [["--reference-points", "0,0 90,90 90,0 0,90"], 2, /in order round/],
      [["--reference-points", "0,0 90,0 90,90"], 2, /needs four pixels/],
      [["--centerline"], 2, /needs --outline/],
    ]
  ) {
    const result = await runCommand("track", ["-i", photo, "--headless", ...flags]);
    assert.equal(result.code, code, result.stderr);
    assert.match(result.stderr.replace(/\s+/g, " "), message);
  }
});

Deno.test("pixels may be written as other programs print them, but not with decimal commas", () => {
  for (
    const text of [
      "1,2 3.5,4",
      " 1, 2; 3.5, 4 ",
      "(1, 2), (3.5, 4)",
      "[[1,2],[3.5,4]]",
      "1,2\n3.5,4",
    ]
  ) {
    assert.deepEqual(parsePoints(text), [[1, 2], [3.5, 4]], text);
  }
  assert.throws(() => parsePoints("1,2 3,5,4"), /not a list of pixels/);
});
