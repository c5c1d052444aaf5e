// @ts-nocheck: tests carry no type annotations.
// Files of each format version must open in every later release. A new version gets new fixtures.
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { openSource, readOptics, readRig } from "../../mod.ts";
import { assertColumn, measured, measuredHere, readRows } from "../cli/running.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand } from "../support/run-command.ts";

const RECORDING = fixturePath("recording-v1");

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
  const { rms, dimensions, K, D } = JSON.parse(readFileSync(path, "utf8"));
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

Deno.test("a rig of version 2 opens whole, with its further chain and what was learnt", async () => {
  const path = fixturePath("rig-v2.json");
  const { formatVersion, comment: _, ...stored } = JSON.parse(readFileSync(path, "utf8"));
  assert.equal(formatVersion, 2);
  assert.equal(stored.furtherChains[0].learnt.markers[1].relativeSize.length, 2);
  assert.deepEqual(await readRig(path), stored);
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

Deno.test("a recording of a later version is refused with the remedy", async () => {
  using folder = tempFolder();
  const copy = folder.join("recording-v1");
  cpSync(RECORDING, copy, { recursive: true });
  writeFileSync(`${copy}/recording.json`, '{ "formatVersion": 1000 }');
  const { code, stderr } = await runCommand("replay", [copy, "--headless"]);
  assert.equal(code, 1);
  assert.match(stderr, /format version 1000, which is newer .* Update Goniotag/);
});
