// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { convertNeonExport } from "../../scripts/imu/mod.ts";
import { tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { assertNear } from "./near.ts";
import { fixationAt, HIDDEN_S, missCm, WEARER, writeWallExport } from "./rendered-wall.ts";
import { readRows, secondsAt, timestampAt } from "./simulated-export.ts";

Deno.test("gaze on a rendered wall", async (test) => {
  using folder = tempFolder();
  await writeWallExport(folder.path, 0.4);
  const flags = ["--scene", "markers.json", "--areas", "areas.json"];
  succeeded(await runCommand("imu", [".", "-o", "out", ...flags], { cwd: folder.path }));
  const rows = readRows(folder.join("out", "gaze_areas.csv"))
    .map((row) => [row, secondsAt(row["timestamp [ns]"])]);
  const convert = (options) =>
    convertNeonExport(folder.path, folder.join("again"), {
      scene: folder.join("markers.json"),
      areas: folder.join("areas.json"),
      ...options,
    });

  await test.step("each sample is on the right area, and where it should be in it", () => {
    assert.equal(rows.length, 400);
    for (const [row, t] of rows) {
      assert.equal(row.status, WEARER.blinks(t) ? "blink" : "ok");
      assert.equal(row.area, WEARER.blinks(t) ? "" : fixationAt(t).area);
      const allowedCm = row["pose source"] === "imu-no-markers" ? 0.3 : 0.1;
      if (row.area) assert(missCm(row, t) < allowedCm, `${missCm(row, t)} cm off at ${t} s`);
    }
    const [first] = rows[0];
    assertNear([first["area x [normalized]"], first["area y [normalized]"]], [0.25, 0.25], 0.005);
  });

  await test.step("rows that the IMU carried are marked", () => {
    for (const [row, t] of rows.filter(([row]) => row.status === "ok")) {
      const fromFrameS = Math.abs(t - Math.round(t * 30) / 30);
      const isHidden = t > HIDDEN_S[0] && t < HIDDEN_S[1];
      if (isHidden) assert.equal(row["pose source"], "imu-no-markers");
      else if (Math.abs(t - 1) > 0.2) {
        assert.equal(row["pose source"], fromFrameS <= 0.0025 ? "markers" : "imu-between-frames");
        assertNear(row["pose age [ms]"], 1000 * fromFrameS, 1e-3);
      }
    }
  });

  await test.step("the dwell times are the true ones, without the blink", () => {
    const dwells = readRows(folder.join("out", "area_dwell.csv"));
    assert.deepEqual(
      dwells.map((row) => [row.area, row["dwell [s]"], row.visits, row["first look [ns]"]]),
      [
        ["Map", "1", "2", `${timestampAt(0.0013)}`],
        ["Clock", "0.8", "1", `${timestampAt(0.7013)}`],
        ["Shelf", "0", "0", ""],
      ],
    );
    assertNear(dwells.map((row) => row["dwell without markers [s]"]), [0, 0.4, 0], 0.011);
    assert.match(Deno.readTextFileSync(folder.join("out", "world.html")), /Clock/);
  });

  await test.step("with no time to carry, the hidden stretch has no area", async () => {
    const { areas, tables } = await convert({ maxCarryS: 0 });
    assertNear(tables.at(-1).statuses["no-markers"], 80, 2);
    assertNear([areas.noAreaS, areas.unknownS], [0.1, 0.5], 0.011);
    assert.deepEqual([areas.frames, areas.framesWithPose], [61, 50]);
  });

  await test.step("Neon Player 6's plain video is preferred, with times written as doubles", async () => {
    const times = readRows(folder.join("world_timestamps.csv"))
      .map((row) => `id,${Number(row["timestamp [ns]"]).toExponential()}\n`);
    const added = { "scene_timestamps.csv": times, "world.mp4": [] };
    for (const [name, lines] of Object.entries(added)) {
      Deno.writeTextFileSync(folder.join(name), `recording id,timestamp\n${lines.join("")}`);
    }
    const path = folder.join("world_timestamps.csv"), others = Deno.readTextFileSync(path);
    Deno.writeTextFileSync(path, others.replace(/\n.*/, ""));
    await convert();
    const again = readRows(folder.join("out", "gaze_areas.csv"));
    assert.deepEqual(again.map(({ area }) => area), rows.map(([{ area }]) => area));
    again.forEach((row, i) =>
      assertNear(+row["pose age [ms]"], +rows[i][0]["pose age [ms]"], 3e-4)
    );
    Deno.writeTextFileSync(path, others);
    for (const name of Object.keys(added)) Deno.removeSync(folder.join(name));
  });

  await test.step("a video that does not match its timestamps is refused", async () => {
    const path = folder.join("world_timestamps.csv");
    Deno.writeTextFileSync(path, Deno.readTextFileSync(path).replace(/\n.*/, ""));
    await assert.rejects(convert(), /scene\.mp4 has 61 frames, but .* has 60 timestamps/);
  });

  await test.step("what is missing is named", async () => {
    await assert.rejects(convert({ areas: undefined }), /no areas of interest.*`areas`/);
    Deno.removeSync(folder.join("scene.mp4"));
    await assert.rejects(convert(), /holds no videos.*`video`/);
    Deno.removeSync(folder.join("world_timestamps.csv"));
    await assert.rejects(convert(), /has no world_timestamps\.csv/);
  });
});
