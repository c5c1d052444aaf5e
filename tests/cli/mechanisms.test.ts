// @ts-nocheck: tests carry no type annotations.
// Hinges, several chains, motion in space and several cameras, on rendered clips.
import assert from "node:assert/strict";
import { measureBatch, measureTrial, readRig, summarizeBatch } from "../../mod.ts";
import { encodePng } from "../../scripts/core/codec.ts";
import { udpReceiver } from "../support/bench-devices.ts";
import { CAMERA, marker } from "../support/marker-views.ts";
import { tempFolder } from "../support/paths.ts";
import { poseAt } from "../support/render.ts";
import {
  chainParts,
  compose,
  hingeParts,
  inSpace,
  MARKER_MM,
  part,
  referenceParts,
  shoot,
  sweep,
  writeClip,
} from "../support/rig-clips.ts";
import { until } from "../viewer/open-viewer.ts";
import {
  assertColumn,
  assertTrackFails,
  commandLine,
  measuredHere,
  parseRows,
  readRows,
  remoteControl,
  start,
} from "./running.ts";

const folder = tempFolder();
addEventListener("unload", folder[Symbol.dispose]);

const SIZE = ["--reference-size", "300x200"];
const OPTICS = folder.join("optics.json");
Deno.writeTextFileSync(OPTICS, JSON.stringify(CAMERA));

/** Films each list of parts, with the reference round it. */
function film(name, scenes, options) {
  const pictures = scenes.map((parts, seed) =>
    shoot([...referenceParts(), ...parts], { seed, ...options })
  );
  return writeClip(folder.join(`${name}.y4m`), pictures, options?.fps);
}

const track = (clip, ...flags) => measuredHere("track", "-i", clip, ...SIZE, ...flags);

const TURNS_DEG = sweep(10, 80, 12);
const HINGE = film("hinge", TURNS_DEG.map(hingeParts));

Deno.test("--zero counts a hinge from its first reading, also in its recording and each lap", async () => {
  const take = folder.join("zeroed"), turnedDeg = TURNS_DEG.map((deg) => deg - TURNS_DEG[0]);
  const { rows } = await track(HINGE, "--ids", "1,2", "--zero", "-o", take);
  assertColumn(rows, "bend_deg", turnedDeg, 0.2);
  assert.deepEqual((await measuredHere("replay", take)).rows, rows);

  const plain = folder.join("not zeroed");
  const arbitrary = await track(HINGE, "--ids", "1,2", "-o", plain);
  assertColumn(arbitrary.rows, "bend_deg", TURNS_DEG.map((deg) => deg - 35), 0.2);
  const laps = await measuredHere("replay", plain, "--zero", "--loop", "--duration", "2.35");
  assertColumn(laps.rows, "bend_deg", [...turnedDeg, ...turnedDeg], 0.2);
});

Deno.test("Z zeroes a hinge from the next frame on, and the recording repeats it", async () => {
  const take = folder.join("keyed");
  const flags = ["-i", HINGE, ...SIZE, "--ids", "1,2", "-d999", "--csv", "-", "-o", take];
  await using running = start(commandLine("track", flags));
  await remoteControl(await running.viewerUrl()).stepThrough(TURNS_DEG.length, { 3: "set-zero" });
  assert.equal(await running.code, 0, running.stderr);
  assert.equal(Deno.readTextFileSync(`${take}/keyed.csv`).split("\n")[5], "# z pressed");
  const rows = parseRows(running.stdout);
  const expected = TURNS_DEG.map((deg, frame) => deg - (frame < 4 ? 35 : TURNS_DEG[4]));
  assertColumn(rows, "bend_deg", expected, 0.2);
  assert.deepEqual((await measuredHere("replay", take)).rows, rows);
});

Deno.test("a hinge keeps its zero and its turns from frames that were not recorded", async () => {
  const turnsDeg = sweep(10, 340, 12),
    clip = film(
      "round",
      turnsDeg.map((deg) => hingeParts(deg).with(0, part(marker(1, 44, [-120, -15])))),
    );
  for (const adjust of ["off", "running", "whole"]) {
    const take = folder.join(`late ${adjust}`);
    const flags = ["-i", clip, ...SIZE, "--ids", "1,2", "--adjust", adjust, "-d999", "-o", take];
    await using running = start(commandLine("track", flags));
    const keys = { 0: "record", 1: "set-zero", 4: "record", 6: "record", 9: "record" };
    await remoteControl(await running.viewerUrl()).stepThrough(turnsDeg.length, keys);
    assert.equal(await running.code, 0, running.stderr);
    const { rows } = await measuredHere("replay", take);
    const expected = [5, 6, 10, 11].map((frame) => turnsDeg[frame] - turnsDeg[2]);
    assertColumn(rows.slice(1), "bend_deg", expected, 0.3);
    assertColumn(readRows(`${take}/angles.csv`).slice(1), "bend_deg", expected, 0.3);
  }
});

Deno.test("two chains have their own gaps, in the table, a rig file, a recording and datagrams", async () => {
  const upperDeg = sweep(0, 45, 10).with(3, null), lowerDeg = sweep(10, -35, 10).with(6, null);
  const finger = (bendDeg, ids, y, hidden) =>
    chainParts(bendDeg ?? 0, { ids, base: [-75, y] })
      .filter((_, role) => bendDeg !== null || role !== hidden);
  const clip = film(
    "gripper",
    upperDeg.map((_, frame) => [
      ...finger(upperDeg[frame], [1, 2, 3], -80, 2),
      ...finger(lowerDeg[frame], [4, 5, 6], 70, 1),
    ]),
  );
  const take = folder.join("grip"), saved = folder.join("gripper.json");
  const rig = ["--ids", "1-3", "--ids", "4-6", "--marker-heights", "0"];
  const { rows } = await track(clip, ...rig, "-o", take, "--save-rig", saved);
  assertColumn(rows, "bend_deg", upperDeg, 0.08);
  assertColumn(rows, "chain2_bend_deg", lowerDeg, 0.08);
  assert.deepEqual([3, 6].map((frame) => [rows[frame].status, rows[frame].chain2_status]), [
    ["missing-tip", "ok"],
    ["ok", "missing-vertex"],
  ]);
  assert.deepEqual(readRows(`${take}/angles.csv`), rows);
  assert.deepEqual((await measuredHere("replay", take)).rows, rows);

  const [second] = (await readRig(saved)).furtherChains;
  assert.deepEqual([second.ids, second.markerHeightsMm], [[4, 5, 6], [0, 0, 0]]);
  using receiver = await udpReceiver();
  const flags = ["--rig", saved, "--adjust", "running", "--send", receiver.url];
  const sent = (await measuredHere("track", "-i", clip, ...flags)).rows;
  assertColumn(sent, "chain2_bend_deg", lowerDeg, 0.15);
  await until(() => receiver.datagrams.length === sent.length);
  assert.deepEqual(receiver.datagrams.map(({ text }) => JSON.parse(text)), sent);

  const outputDir = folder.join("batch");
  const summary = await summarizeBatch(await measureBatch([take], { outputDir }), { outputDir });
  assert.deepEqual(summary.rows.map(({ chain }) => chain), ["Chain 1", "Chain 2"]);
  assertColumn(summary.rows, "max_deg", [45, 10], 1);

  const alone = (await measuredHere("replay", take, "--ids", "4-6")).rows;
  assertColumn(alone, "bend_deg", lowerDeg, 0.15);
  assert.ok(!("chain2_status" in alone[0]));
});

Deno.test("motion in space gives the bend, its direction, the twist and the depths", async () => {
  const bendsDeg = sweep(18, 35, 12), rollsDeg = sweep(0, -30, 12), twistsDeg = sweep(0, 15, 12);
  const scenes = bendsDeg.map((bendDeg, i) => inSpace(bendDeg, rollsDeg[i], twistsDeg[i]));
  const flags = ["--ids", "1-3", "--motion", "spatial", "--optics", OPTICS];
  const { rows, stderr } = await track(film("space", scenes), ...flags, "--marker-size", "44.8");
  assert.match(stderr, /links that keep their length to 0\.\d+%/);
  assertColumn(rows, "bend_deg", bendsDeg, 0.7);
  assertColumn(rows, "direction_deg", rollsDeg.map((deg) => -deg), 2);
  assertColumn(rows, "twist_deg", twistsDeg, 2);
  for (const point of [0, 1, 2]) {
    assertColumn(rows, `z${point + 1}_mm`, scenes.map((parts) => parts[point].pose.t[2]), 1.5);
  }
});

Deno.test("a twist that cannot be seen is a gap, beside a bend and depths that stand", async () => {
  const bendsDeg = sweep(18, 35, 6), table = poseAt([80, 40, 900], [0, 0, 0]);
  // The base lies on the optical axis, and tilts by too little to say to which side.
  const scenes = bendsDeg.map((bendDeg) =>
    inSpace(bendDeg, 0, 0).map(({ pattern, pose }, i) => ({
      pattern,
      pose: compose(pose, poseAt([0, 0, 0], [i === 0 ? 5 : 0, 0, 0])),
    }))
  );
  const flags = ["--ids", "1-3", "--motion", "spatial", "--optics", OPTICS];
  const clip = film("face on", scenes, { table });
  const { rows, stderr } = await track(clip, ...flags, "--marker-size", "44.8");
  assertColumn(rows, "bend_deg", bendsDeg, 0.3);
  assertColumn(rows, "z3_mm", bendsDeg.map(() => -20), 3);
  assertColumn(rows, "twist_deg", bendsDeg.map(() => null), 0);
  assert.match(stderr, /No twist in 6 readings.*second camera/);
});

Deno.test("what a mechanism cannot do is wrong usage", async () => {
  const cases = [
    ["--zero", /--zero is for a hinge/],
    ["--ids 0-70", /3 to 64 ids.*a hinge needs 2/],
    ["--ids 1,2 --method dots", /A hinge needs .*aruco/],
    ["--ids 3,2,3 --ids 3-5", /Two chains have id 3/],
    ["--ids 1-3 --ids 4-6 --method dots", /A further chain needs .*aruco/],
    ["--ids 1,2 --motion spatial", /three or more markers/],
    ["--motion spatial --adjust off", /needs .*whole.* or running/],
    ["--motion spatial --perspective off", /needs .*auto/],
    ["--camera-offset 1", /once for each -i after the first/],
    ["--optics @ --optics @", /--optics is given twice/],
    ["-i # --optics @", /--optics once for each -i/],
    ["-i # --camera-offset 1 --camera-offset 2", /once for each -i after the first/],
    ["-i # --filmed-fps 1 --filmed-fps 2 --filmed-fps 3", /once for each -i, or once for all/],
    ["-i # --adjust running", /A further camera needs .*whole/],
    ["-i # --method dots", /A further camera needs .*aruco/],
    ["-i # -o %", /A recording holds one camera/],
  ];
  const paths = { "@": OPTICS, "#": HINGE, "%": folder.join("refused") };
  for (const [flags, message] of cases) {
    const words = flags.split(" ").map((word) => paths[word] ?? word);
    await assertTrackFails(["-i", HINGE, ...words], 2, message);
  }
});

const SIDE = poseAt([0, 0, 620], [-10, 28, -3]);

/** Two cameras' clips of one motion. The second starts `offsetS` later, and is slower. */
function filmTwice(name, bendAt, offsetS, count = 20) {
  const timesS = (fps) => Array.from({ length: count * fps / 10 }, (_, frame) => frame / fps);
  const partsAt = (timeS) => chainParts(bendAt(timeS), { heightsMm: [0, 4, 0] });
  return {
    bendsDeg: timesS(10).map(bendAt),
    first: film(`${name} 1`, timesS(10).map(partsAt)),
    second: film(`${name} 2`, timesS(8).map((s) => partsAt(s + offsetS)), { table: SIDE, fps: 8 }),
  };
}

Deno.test("a second camera is brought to the first one's clock, and shows the heights", async () => {
  const bendAt = (timeS) => 40 - 30 * Math.cos(2 * timeS);
  const { bendsDeg, first, second } = filmTwice("pair", bendAt, 0.33);
  for (const flags of [[], ["--camera-offset", "0.3", "--optics", OPTICS, "--optics", OPTICS]]) {
    const { rows } = await track(first, "-i", second, ...flags);
    assert.deepEqual(rows.map((row) => row.cameras), bendsDeg.map((_, frame) => frame < 4 ? 1 : 2));
    assertColumn(rows, "bend_deg", bendsDeg, 0.15);
  }
  const pair = ["-i", first, ...SIZE, "-i"];
  await assertTrackFails([...pair, HINGE], 1, /hinge\.y4m: it does not show the same rig/);
  await assertTrackFails([...pair, second, "--camera-offset", "9"], 1, /same motion .* at 9 s/);
  await assertTrackFails([...pair, folder.join("absent.mp4")], 1, /absent\.mp4/);
});

Deno.test("each camera has its true times", async () => {
  const bendAt = (timeS) => 40 - 30 * Math.cos(2 * timeS);
  const timesS = (fps) => Array.from({ length: 2 * fps }, (_, frame) => frame / fps);
  const shots = (fps, offsetS, table) =>
    timesS(fps).map((s, seed) =>
      shoot([...referenceParts(), ...chainParts(bendAt(s + offsetS))], { seed, table })
    );
  const views = [shots(10, 0), shots(10, 0.3, SIDE), shots(8, 0.3, SIDE)];
  // All claim two frames a second.
  const [first, second, slower] = views.map((pictures, i) =>
    writeClip(folder.join(`retimed ${i}.y4m`), pictures, 2)
  );
  const [firstTimes, slowerTimes] = [10, 8].map((fps) => {
    const path = folder.join(`times ${fps}.csv`);
    Deno.writeTextFileSync(path, ["time_s", ...timesS(fps)].join("\n"));
    return path;
  });
  const [firstFolder, secondFolder] = views.slice(0, 2).map((pictures, i) => {
    const path = folder.join(`pictures ${i}`);
    Deno.mkdirSync(path);
    pictures.forEach((picture, k) => Deno.writeFileSync(`${path}/${k}.png`, encodePng(picture)));
    return path;
  });
  const runs = [
    [first, "-i", second, "--filmed-fps", "10"],
    [first, "-i", slower, "--filmed-fps", "10", "--filmed-fps", "8"],
    [first, "-i", slower, "--timestamps", firstTimes, "--timestamps", slowerTimes],
    [firstFolder, "-i", secondFolder, "--fps", "10"],
  ];
  for (const flags of runs) {
    const { rows, stderr } = await track(...flags);
    assertColumn(rows, "time_s", timesS(10), 1e-6);
    assertColumn(rows, "bend_deg", timesS(10).map(bendAt), 0.15);
    assert.ok(Math.abs(/a start at ([\d.]+)/.exec(stderr)[1] - 0.3) < 0.005, stderr);
  }
});

Deno.test("a further camera that is a recording brings its stored optics", async () => {
  const { first, second } = filmTwice("stored", (timeS) => 40 - 30 * Math.cos(2 * timeS), 0.33);
  const take = folder.join("second camera");
  await track(second, "--optics", OPTICS, "-o", take);
  const { settings } = await measureTrial(first, { furtherCameras: [{ input: take }] });
  assert.deepEqual(settings.furtherCameras[0].optics.K, CAMERA.K);
});

Deno.test("each chain is measured with its own heights", async () => {
  const bendsDeg = sweep(10, 50, 6), rig = folder.join("heights.json");
  const clip = film(
    "heights",
    bendsDeg.map((bendDeg) => [
      ...chainParts(bendDeg, { ids: [1, 2, 3], link: 60, base: [-70, -65] }),
      ...chainParts(bendDeg, { ids: [4, 5, 6], link: 60, base: [-70, 15], heightsMm: [0, 5, 0] }),
    ]),
  );
  const furtherChains = [{ ids: [4, 5, 6], markerHeightsMm: [0, 5, 0] }];
  const file = { markerSizeMm: MARKER_MM, ids: [1, 2, 3], markerHeightsMm: [0], furtherChains };
  Deno.writeTextFileSync(rig, JSON.stringify(file));
  for (const flags of [[], ["--ids", "1-3", "--ids", "4-6"]]) {
    const { rows } = await track(clip, "--rig", rig, ...flags);
    assertColumn(rows, "bend_deg", bendsDeg, 0.15);
    assertColumn(rows, "chain2_bend_deg", bendsDeg, 0.15);
  }
});

Deno.test("a rig at rest needs --camera-offset", async () => {
  const { bendsDeg, first, second } = filmTwice("rest", () => 40, 0, 5);
  const message = /rest 2\.y4m: the actuator moves too little.* Give /;
  await assertTrackFails(["-i", first, "-i", second, ...SIZE], 1, message);
  const { rows } = await track(first, "-i", second, "--camera-offset", "-0.05");
  assertColumn(rows, "bend_deg", bendsDeg, 0.15);
});

Deno.test("motion that repeats exactly needs --camera-offset", async () => {
  const bendAt = (timeS) => 40 - 8 * Math.cos(2 * Math.PI * timeS);
  const { bendsDeg, first, second } = filmTwice("cycle", bendAt, 0.45);
  await assertTrackFails(["-i", first, "-i", second, ...SIZE], 1, /repeats so exactly.* Give /);
  const { rows } = await track(first, "-i", second, "--camera-offset", "0.45");
  assertColumn(rows, "bend_deg", bendsDeg, 0.3);
});
