// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { textOf, withPage } from "../support/browser.ts";
import { tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { sharedPath, sharedTest } from "../support/shared-data.ts";
import { assertNear, assertSameAngle } from "./near.ts";
import { readRows, writeExport } from "./simulated-export.ts";

const mean = (rows, name) => rows.reduce((sum, row) => sum + Number(row[name]), 0) / rows.length;

async function convertReal(name, folder) {
  const input = sharedPath(`neon/pl-neon-recording-${name}`);
  const { stdout, stderr } = succeeded(await runCommand("imu", [input, "-o", folder.path]));
  assert.equal(stdout, "");
  const [imu, world] = [readRows(`${input}/imu.csv`), readRows(folder.join("imu_world.csv"))];
  assert.equal(world.length, imu.length);
  world.forEach((row, index) => {
    assert.equal(row["timestamp [ns]"], imu[index]["timestamp [ns]"]);
    assertNear(row["heading elevation [deg]"], imu[index]["pitch [deg]"], 1e-5);
    assertSameAngle(row["heading azimuth [deg]"], Number(imu[index]["yaw [deg]"]), 1e-5);
  });
  return { stderr, world, gaze: readRows(folder.join("gaze_world.csv")) };
}

sharedTest("a real walk has gravity upwards, and nothing flagged", async () => {
  using folder = tempFolder();
  const { world, gaze } = await convertReal("demo", folder);
  assert(world.every(({ status }) => status === "ok"));
  const means = [..."xyz"].map((axis) => mean(world, `acceleration ${axis} [g]`));
  assertNear(means, [-0.077, -0.032, 1.037], 0.001);
  assert.equal(gaze.length, 1788);
});

sharedTest("a real recording's two gaps and two upside-down restarts are found", async () => {
  using folder = tempFolder();
  const { stderr, world, gaze } = await convertReal("multipart", folder);
  assert.match(stderr, /no samples at 4\.\d–15\.\d s, 32\.\d–43\.\d s\./);
  assert.match(stderr, /contradicts gravity at 15\.\d–2[12]\.\d s, 43\.\d–(49|50)\.\d s\./);
  const changes = world.map(({ status }) => status).filter((each, i, all) => each !== all[i - 1]);
  assert.deepEqual(changes, ["ok", "contradicts-gravity", "ok", "contradicts-gravity", "ok"]);
  assert(world.every((row) => row.status !== "ok" || row["acceleration z [g]"] > 0.9));
  assert.equal(gaze.length, 2100);
  assert.equal(gaze.filter(({ status }) => status === "not-worn").length, 120);
});

Deno.test("wrong usage exits with 2, and a wrong folder with 1", async () => {
  using folder = tempFolder();
  const run = (...args) => runCommand("imu", args, { cwd: folder.path });
  const [noOutput, noScene, noImu] = await Promise.all([
    run("."),
    run(".", "-o", "out", "--areas", "areas.obj"),
    run(".", "-o", "out"),
  ]);
  assert.deepEqual([noOutput.code, noScene.code, noImu.code], [2, 2, 1]);
  assert.match(noScene.stderr, /give --scene/);
  assert.match(noImu.stderr, /^goniotag imu: \. has no imu\.csv.*\n$/);
});

Deno.test("the page draws its three plots offline, and keeps names as text", async () => {
  using folder = tempFolder();
  const name = "-é 100%: <b>&";
  writeExport(folder.join(name), { durationS: 2 });
  succeeded(await runCommand("imu", ["-o", "out", "--", name], { cwd: folder.path }));
  const url = pathToFileURL(folder.join("out", "world.html")).href;
  await withPage(url, async (page, log) => {
    assert((await textOf(page, "header")).includes(name));
    const plots = await page.$$eval(".wide svg", (all) => all.map((svg) => svg.textContent));
    assert.equal(plots.length, 3);
    const words = [["Elevation", "Head", "Gaze"], ["Azimuth", "Head", "Gaze"], [
      "Acceleration",
      "Up",
    ]];
    words.forEach((wanted, i) => wanted.forEach((word) => assert(plots[i].includes(word), word)));
    assert.deepEqual(log.problems, []);
    assert.deepEqual(log.requests.filter((address) => !/^(data|file):/.test(address)), []);
  });
});
