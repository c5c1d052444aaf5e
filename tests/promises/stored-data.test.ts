// @ts-nocheck: tests carry no type annotations.
// Files of each format version must open in every later release. A new version gets new fixtures.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import {
  measureBatch,
  openSource,
  readAngleSeries,
  readOptics,
  readRig,
  summarizeBatch,
} from "../../mod.ts";
import { assertColumn, measured, measuredHere, readRows } from "../cli/running.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";

const RECORDING = fixturePath("recording-v1");
/** What the release with format version 2 stored. */
const released = (...parts) => fixturePath("release-v2", ...parts);
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

Deno.test("a rig of version 1 opens", async () => {
  assert.deepEqual(await readRig(fixturePath("rig-v1.json")), {
    dictionary: "DICT_4X4_50",
    ids: [8, 9, 8],
    referenceIds: [42, 42, 42, 42],
    referenceSizeMm: [182, 182],
  });
});

Deno.test("optics of version 1 open", async () => {
  const path = fixturePath("optics-v1.json");
  const { rms, dimensions, K, D } = readJson(path);
  assert.deepEqual(await readOptics(path), { rms, dimensions, K, D });
});

Deno.test("a recording of version 1 replays, with its settings, to the angles it stored", async () => {
  const stored = readRows(`${RECORDING}/angles.csv`);
  const { rows: replayed } = await measured("replay", RECORDING);
  assert.ok(stored.some(({ status }) => status === "ok"));
  assert.equal(replayed.length, stored.length);
  stored.forEach((row, frame) => {
    assert.deepEqual(Object.keys(row).filter((name) => !(name in replayed[frame])), []);
    for (const name of ["time_s", "status", "plane"]) {
      assert.equal(replayed[frame][name], row[name]);
    }
    // A better detector may move a reading a little.
    assert.ok(Math.abs(replayed[frame].bend_deg - row.bend_deg) < 0.3, `frame ${frame}`);
  });
});

Deno.test("a recording of version 1 is not adjusted, unless that is asked for", async () => {
  await using recording = await openSource({ input: RECORDING });
  assert.equal(recording.settings.adjust, "off");
  const isAdjusted = async (...flags) => {
    const { rows } = await measuredHere("replay", RECORDING, "--perspective", "auto", ...flags);
    return rows.some((row) => row.uncertainty_deg !== null);
  };
  assert.deepEqual([await isAdjusted(), await isAdjusted("--adjust", "whole")], [false, true]);
});

Deno.test("rigs of version 2 open whole, with a further chain and what was learnt", async () => {
  for (const path of [fixturePath("rig-v2.json"), released("surveyed-rig.json")]) {
    const { formatVersion, comment: _, ...stored } = readJson(path);
    assert.equal(formatVersion, 2);
    assert.equal(stored.learnt.markers[1].relativeSize.length, 2);
    assert.deepEqual(await readRig(path), stored);
  }
});

Deno.test("a turned fisheye's optics open whole, in each format", async () => {
  const { rms, ...lens } = readJson(released("fisheye.json"));
  assert.deepEqual(await readOptics(released("fisheye.json")), { rms, ...lens });
  assert.deepEqual(await readOptics(released("fisheye.yml")), { rms, ...lens });
  assert.deepEqual(await readOptics(released("fisheye-ros.yaml")), lens);
});

Deno.test("a recording of version 2 replays with its rig, its settings and its hinge's zero", async () => {
  const path = fixturePath("recording-v2"), stored = readRows(`${path}/angles.csv`);
  await using recording = await openSource({ input: path });
  assert.deepEqual(recording.settings.rig, await readRig(fixturePath("rig-v2.json")));
  assert.equal(recording.settings.adjust, "running");
  const { rows } = await measuredHere("replay", path);
  assert.deepEqual(Object.keys(stored[0]).filter((name) => !(name in rows[0])), []);
  // As they were rendered.
  assertColumn(rows, "bend_deg", [10, 25, 40], 0.1);
  assertColumn(rows, "chain2_bend_deg", [0, 7.5, 15], 0.3);
});

Deno.test("a camera's recording opens with its chains, optics, zeroed hinge and sensor", async () => {
  const { rig, optics, settings } = readJson(released("hand", "recording.json"));
  await using recording = await openSource({ input: released("hand") });
  for (const [key, value] of Object.entries({ rig, optics, ...settings })) {
    assert.deepEqual(recording.settings[key], value, key);
  }
  const { furtherChains: [wrist] } = await readAngleSeries(released("hand", "angles.csv"));
  assert.deepEqual([...wrist.bendDeg], [0, -7.4856, -12.5389]);

  const args = [released("hand"), "--json", "--sensor-column", "Flow"];
  const report = JSON.parse(succeeded(await runCommand("report", args)).stdout);
  const chains = [report, ...report.further_chains];
  assert.deepEqual(
    chains.map((chain) => [chain.name, chain.sensor_label, chain.lag_s, chain.lag_estimated]),
    [["finger", "Flow", 0, false], ["wrist", "Flow", 0, false]],
  );
  assertColumn(chains, "min_deg", [0, -12.5], 0.1);
});

// A receipt vouches for one build only, so another measures again.
Deno.test("a released batch is taken up under its own names, with nothing set aside", async () => {
  using folder = tempFolder();
  for (const name of ["hand", "batch"]) {
    cpSync(released(name), folder.join(name), { recursive: true });
  }
  const outputDir = folder.join("batch"), names = readdirSync(outputDir);
  const [item] = await measureBatch([folder.join("hand")], { outputDir });
  const { rows } = await summarizeBatch([item], { outputDir });
  assert.deepEqual([item.outcome, item.notices], ["measured", []]);
  assert.deepEqual(readdirSync(outputDir).sort(), [...names, "summary.html"].sort());

  const { settings, findings } = readJson(released("batch", "hand-fde8279e10.json"));
  const [again] = await measureBatch([folder.join("hand")], { outputDir });
  assert.deepEqual([again.outcome, again.settings], ["skipped", settings]);
  assert.equal(again.findings.budgets.length, findings.budgets.length);
  // What a program kept of the released batch is summarised without measuring.
  const table = released("batch", "hand-fde8279e10.csv");
  const kept = await summarizeBatch([{ ...item, table, settings, findings }], { outputDir });
  for (const summary of [rows, kept.rows]) {
    assert.deepEqual(summary.map(({ chain }) => chain), ["finger", "wrist"]);
    assertColumn(summary, "peak_deg", [25, -12.5], 0.1);
  }
});

Deno.test("a recording of a later version is refused with the remedy", async () => {
  using folder = tempFolder();
  const copy = folder.join("recording-v1");
  cpSync(RECORDING, copy, { recursive: true });
  writeFileSync(`${copy}/recording.json`, '{ "formatVersion": 1000 }');
  const { code, stderr } = await runCommand("replay", [copy, "--headless"]);
  assert.equal(code, 1);
  assert.match(stderr, /format version 1000, which is newer .* Update Goniotag/);
});

Deno.test("a recording of version 3 replays, with its dots, clicks and ruler, to what it stored", async () => {
  const stored = readRows(fixturePath("recording-v3", "angles.csv"));
  const { rows } = await measuredHere("replay", fixturePath("recording-v3"));
  assert.deepEqual([stored.length, rows.length], [3, 3]);
  stored.forEach((row, frame) => {
    assert.deepEqual(Object.keys(row).filter((name) => !(name in rows[frame])), []);
    for (const name of ["bend_deg", "chain2_bend_deg", "chain3_bend_deg", "chain3_length_mm"]) {
      assert.ok(
        Math.abs((rows[frame][name] ?? NaN) - row[name]) < 0.5,
        `${name} in frame ${frame}`,
      );
    }
  });
});
