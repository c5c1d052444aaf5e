// @ts-nocheck: tests carry no type annotations.
// What `track` learns of a rig, and what it is told, on rendered clips.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Application, measureFrames, readRig } from "../../mod.ts";
import { tempFolder } from "../support/paths.ts";
import { poseAt } from "../support/render.ts";
import { chainParts, referenceParts, shoot, sweep, writeClip } from "../support/rig-clips.ts";
import {
  assertColumn,
  assertTrackFails,
  commandLine,
  linuxTest,
  measuredHere,
  parseRows,
  readRows,
  remoteControl,
  start,
  worstError,
} from "./running.ts";

const folder = tempFolder();
addEventListener("unload", folder[Symbol.dispose]);

const BENDS_DEG = sweep(5, 80, 16);
const SIZE = ["--reference-size", "300x200"];
const clipOf = (name, pictures) => writeClip(folder.join(`${name}.y4m`), pictures);
const scene = (bendDeg, options) => [...referenceParts(), ...chainParts(bendDeg, options)];
const bending = (name, options) =>
  clipOf(name, BENDS_DEG.map((bendDeg, seed) => shoot(scene(bendDeg, options), { seed })));
const track = (clip, ...flags) => measuredHere("track", "-i", clip, ...SIZE, ...flags);

const LEVEL = bending("level");
/** The vertex stands proud, and is printed small by as much as that makes it look larger. */
const PROUD = { heightsMm: [0, 4, 0], sizes: [1, 1 - 4 / 600, 1] };
const UNEVEN = bending("uneven", PROUD);

Deno.test("a file's table is the same with the viewer, and with a recording", async () => {
  const { rows } = await track(LEVEL);
  assertColumn(rows, "bend_deg", BENDS_DEG, 0.1);
  assert.deepEqual((await track(LEVEL, "--adjust", "whole")).rows, rows);
  assert.notDeepEqual((await track(LEVEL, "--adjust", "running")).rows, rows);
  const take = folder.join("viewed");
  const flags = ["-i", LEVEL, ...SIZE, "-d999", "--csv", "-", "-o", take];
  await using viewed = start(commandLine("track", flags));
  await remoteControl(await viewed.viewerUrl()).stepThrough(BENDS_DEG.length);
  assert.equal(await viewed.code, 0, viewed.stderr);
  assert.deepEqual(parseRows(viewed.stdout), rows);
  assert.deepEqual(readRows(`${take}/angles.csv`), rows);
  assert.deepEqual((await measuredHere("replay", take)).rows, rows);
});

linuxTest("Ctrl-C writes what was read, as if the file had ended there", async () => {
  const take = folder.join("cut short"), table = folder.join("cut short.csv");
  const flags = ["-i", LEVEL, ...SIZE, "--headless", "-d0.5", "--csv", table, "-o", take];
  await using running = start(commandLine("track", flags));
  const recorded = () => existsSync(`${take}/angles.csv`) ? readRows(`${take}/angles.csv`) : [];
  await running.until(() => recorded().length >= 3);
  running.signalGroup("SIGINT");
  assert.equal(await running.code, 130, running.stderr);
  const rows = readRows(table);
  assert.ok(rows.length >= 3 && rows.length < BENDS_DEG.length);
  assert.deepEqual((await track(LEVEL, "--duration", `${rows.length / 10 - 0.05}`)).rows, rows);
  assert.deepEqual(recorded(), rows);
});

Deno.test("running readings replay as they were, whenever recording began or paused", async () => {
  const scripts = {
    paused: { 0: [true, "a"], 5: [false], 9: [true] },
    late: { 0: [false, "a"], 6: [true] },
    "given its folder late": { 6: [true, "a"] },
    "moved to another folder": { 0: [true, "b"], 6: [true, "a"] },
  };
  for (const [name, script] of Object.entries(scripts)) {
    const options = { headless: true, rig: { referenceSizeMm: [300, 200] } };
    const app = new Application(name, options);
    app.setInputFile(LEVEL);
    for (let frame = 0; app.success; frame++) {
      const [isOn = app.outputMode, take] = script[frame] ?? [];
      if (take) app.setOutputFile(folder.join(name, take));
      app.outputMode = isOn;
      await app.run();
    }
    const live = readRows(folder.join(name, "a", "angles.csv"));
    assert.ok(live.length >= 10 && live.every(({ status }) => status === "ok"), name);
    assert.deepEqual((await measuredHere("replay", folder.join(name, "a"))).rows, live, name);
  }
});

Deno.test("a frame-by-frame loop refuses to wait for the whole file", async () => {
  await assert.rejects(measureFrames(LEVEL, { adjust: "whole" }).next(), /after the last frame/);
});

Deno.test("heights that are told give the true angle, and untold ones a wide uncertainty", async () => {
  const untold = (await track(UNEVEN)).rows;
  assert.ok(worstError(untold, "bend_deg", BENDS_DEG) > 1);
  const told = (await track(UNEVEN, "--marker-heights", "0,4,0")).rows;
  assertColumn(told, "bend_deg", BENDS_DEG, 0.05);
  told.forEach((row, i) => assert.ok(row.uncertainty_deg < untold[i].uncertainty_deg / 3));
  assert.deepEqual((await track(UNEVEN, "--marker-heights", "0mm, 0.4cm, 0")).rows, told);
  for (const heights of ["-4,0,-4", "+1;5;1"]) {
    const { rows } = await track(UNEVEN, "--marker-heights", heights);
    assertColumn(rows, "bend_deg", BENDS_DEG, 0.05);
  }
  const level = (await track(LEVEL, "--marker-heights", "0")).rows;
  assertColumn(level, "bend_deg", BENDS_DEG, 0.06);
  assert.deepEqual((await track(LEVEL, "--marker-heights", "3,3,3")).rows, level);
});

Deno.test("heights that do not fit the rig are wrong usage", async () => {
  const cases = [
    ["0,4", /one height for each of ids 8,9,8/],
    ["0,4,0", /Heights need a scale/],
    ["0,high,0", /"high" is not a length/],
    ["0,,0", /is not a length/],
    ["0,1,2,3 --ids 0-3 --method dots --marker-size 30", /one height for each of 3 spots/],
  ];
  for (const [flags, message] of cases) {
    await assertTrackFails(["-i", LEVEL, "--marker-heights", ...flags.split(" ")], 2, message);
  }
});

/** The camera goes round the table, `reachDeg` off its normal. */
function walk(name, partsAt, reachDeg = 30) {
  return clipOf(
    name,
    sweep(0, 5.8, 12).map((turn, seed) => {
      const table = poseAt([0, 0, 600], [reachDeg * Math.cos(turn), reachDeg * Math.sin(turn), 0]);
      return shoot(partsAt(seed), { table, seed });
    }),
  );
}

Deno.test("a survey finds the heights, and a saved rig keeps what it taught", async () => {
  const survey = walk("survey", () => scene(40, PROUD)), saved = folder.join("saved.json");
  const { rows } = await track(UNEVEN, "--survey", survey, "--save-rig", saved);
  assertColumn(rows, "bend_deg", BENDS_DEG, 0.25);
  const rig = await readRig(saved), sizes = rig.learnt.markers.map((one) => one.relativeSize[0]);
  assert.deepEqual([rig.ids, rig.referenceSizeMm], [[8, 9, 8], [300, 200]]);
  assert.ok(Math.abs(sizes[1] / sizes[0] - PROUD.sizes[1]) < 0.001, `${sizes}`);
  const again = await measuredHere("track", "-i", UNEVEN, "--rig", saved);
  assertColumn(again.rows, "bend_deg", rows.map((row) => row.bend_deg), 0.05);
  const before = Deno.readTextFileSync(saved);
  await assertTrackFails(["-i", UNEVEN, "--rig", saved, "--save-rig", saved], 2, /is an input/);
  assert.equal(Deno.readTextFileSync(saved), before);
});

Deno.test("a survey that cannot teach the heights says why", async () => {
  const surveys = [
    [walk("still", () => scene(40), 0), /still\.y4m: .*walk the camera/],
    [walk("moving", (frame) => scene(40 + 2 * frame)), /moving\.y4m: .*at rest/],
    [clipOf("hidden", [shoot(scene(40).slice(0, -1))]), /hidden\.y4m: .*every marker/],
    [folder.join("absent.mp4"), /absent\.mp4/],
  ];
  for (const [survey, message] of surveys) {
    await assertTrackFails(["-i", LEVEL, ...SIZE, "--survey", survey], 1, message);
  }
  for (const flag of ["--adjust=off", "--method=dots", "--perspective=manual"]) {
    await assertTrackFails(["-i", LEVEL, "--survey", LEVEL, flag], 2, /survey. needs ArUco/);
  }
});

Deno.test("no rig is saved where nothing was learnt", async () => {
  const path = folder.join("unlearnt.json");
  for (const flags of [["--adjust", "off"], ["--ids", "1,2,3"]]) {
    const { stderr } = await track(LEVEL, "--duration", "0.2", "--save-rig", path, ...flags);
    assert.match(stderr, /Nothing was learnt/);
    assert.ok(!existsSync(path));
  }
});
