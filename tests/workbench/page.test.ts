// @ts-nocheck: tests carry no type annotations.
// From an opened file to a saved table, by pointing.
import assert from "node:assert/strict";
import { copyFileSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import {
  assertColumn,
  cutClip,
  linuxTest,
  measured,
  parseRows,
  readRows,
  start,
} from "../cli/running.ts";
import { BLUE, GREEN, RED } from "../support/bodies.ts";
import { clipIn } from "../support/body-clip.ts";
import { withPage } from "../support/browser.ts";
import { tempFolder } from "../support/paths.ts";
import { runCommand, succeeded } from "../support/run-command.ts";
import { serveFolder } from "../support/static-server.ts";
import { until } from "../viewer/open-viewer.ts";
import { withBench } from "./drive.ts";

const MARKUP = `<img src=x onerror="alert(1)">'s.mp4`;

/** Saves the table, and holds it to that of the command on show, to the byte. */
async function savedRows(user, path) {
  await user.press("Save table");
  await until(() => existsSync(path));
  await user.sees("#command", "goniotag track");
  const saved = readFileSync(path, "utf8");
  Deno.removeSync(path);
  const main = `${import.meta.dirname}/../../cli/main.ts`;
  const script = `goniotag() { "${Deno.execPath()}" run -A "${main}" "$@"; }; ${await user.text(
    "#command",
  )}`;
  await new Deno.Command("sh", { args: ["-c", script] }).output();
  assert.equal(readFileSync(path, "utf8"), saved);
  Deno.removeSync(path);
  return parseRows(saved);
}

linuxTest(
  "markers: chosen from a list, clicked, trimmed, and applied to another clip",
  async () => {
    using folder = tempFolder();
    const truth = await cutClip(folder.join(MARKUP), 20);
    copyFileSync(folder.join(MARKUP), folder.join("other.mp4"));
    const stem = folder.join(MARKUP.replace(".mp4", ".goniotag"));
    await withBench([folder.path], async (user) => {
      await user.page.locator("#entries button").click();
      await user.sees("#subject", MARKUP);
      const markers = await user.markers(), [base, tip] = markers.filter(({ id }) => id === 8);
      for (const { center } of [base, markers.find(({ id }) => id === 9)]) {
        await user.clickAt(center);
      }
      await user.sees("#chosen", "Markers 8, 9 of 4X4_50");
      await user.press("Undo");
      await user.sees("#chosen", "Markers 8 of");
      for (const { center } of [markers.find(({ id }) => id === 9), tip]) {
        await user.clickAt(center);
      }
      for (const [index, key] of [[2, "s"], [17, "e"], [11, "x"], [7, "x"]]) {
        await user.seek(index);
        await user.page.keyboard.press(key);
      }
      await user.sees("#chosen", "Excluded");
      // The plot spans the clip, less its margins.
      const plot = await (await user.page.$("#plot")).boundingBox(), { mouse } = user.page;
      const onPlot = (index) => [plot.x + 44 + (plot.width - 58) * index / 19, plot.y + 30];
      await mouse.move(...onPlot(11));
      await mouse.down();
      await mouse.move(...onPlot(9), { steps: 3 });
      await mouse.up();
      await user.sees("#chosen", "Excluded 0.23 to 0.30 s");
      await user.measure();
      const rows = await savedRows(user, `${stem}.csv`);
      const angles = truth.map((row, i) => i >= 7 && i <= 9 ? null : row.angle_deg).slice(2, 18);
      assertColumn(rows, "angle_deg", angles, 0.3);
      assert.deepEqual([rows[0].frame, rows[5].status], [2, "excluded"]);

      await mouse.click(...onPlot(19));
      await user.showsFrame(19);
      for (const index of [18, 17]) {
        await user.page.keyboard.press("ArrowLeft"), await user.showsFrame(index);
      }
      await user.sees("#readout", rows.at(-1).bend_deg.toFixed(2));

      for (const [button, ending] of [["Report", "html"], ["Video", "mp4"]]) {
        await user.press(button);
        await user.sees("#notices", `Saved ${stem}.${ending}`);
      }
      await user.press("To all clips");
      await user.sees("#notices", "Applied to 1 other clip.");
      assert.equal(await user.page.$$eval("img", (images) => images.length), 1);
    });
    const { rows, stderr } = await measured("track", "-i", folder.join("other.mp4"));
    assert.match(stderr, /Using the settings in .*other\.goniotag\.json/);
    assert.equal(rows.length, 20);
  },
);

for (
  const [tool, look, input] of [
    ["Dots", { dots: [RED, RED, RED] }, "clip.mp4"],
    ["Dots", { dots: [RED, GREEN, BLUE] }, "clip.mp4"],
    ["Points", { crosses: 3 }, "clip.mp4"],
    ["Body", {}, "clip.mp4"],
    ["Dots", { dots: [RED, RED, RED] }, "shots"],
  ]
) {
  linuxTest(`${tool} ${JSON.stringify(look)} in ${input} give the command's table`, async () => {
    using folder = tempFolder();
    const { shots } = await clipIn(folder, look), { points } = shots[0];
    await withBench([folder.join(input)], async (user) => {
      if (input === "shots") await user.press("These 41 photos");
      await user.sees("#hint", "No marker is in this frame");
      await user.press(tool);
      for (const point of new Set(look.dots).size === 1 ? [points[1]] : points) {
        await user.clickAt(point);
      }
      await user.press("Ruler");
      for (const point of [[20, 280], [320, 280]]) await user.clickAt(point);
      await user.type(150);
      await user.measure();
      const rows = await savedRows(user, folder.join(`${input.split(".")[0]}.goniotag.csv`));
      assertColumn(rows, "bend_deg", shots.map(({ bendDeg }) => bendDeg), 1);
      const [{ x1_mm, x3_mm }] = rows;
      assert.ok(
        Math.abs(x3_mm - x1_mm - (points[2][0] - points[0][0]) / 2) < 2,
        `${x3_mm - x1_mm}`,
      );
    });
  });
}

linuxTest("a point that is lost is dragged back, in a zoomed picture with a plane", async () => {
  using folder = tempFolder();
  // From frame 25 on, the crosses are dots.
  const { clip, shots } = await clipIn(
    folder,
    { crosses: 3 },
    (i) => i >= 25 && { dots: [RED, GREEN, BLUE] },
  );
  await withBench([clip], async (user) => {
    await user.showsFrame(0);
    await user.press("Plane");
    for (const point of [[20, 20], [380, 20], [380, 280], [20, 280]]) await user.clickAt(point);
    await user.type(360, 260);
    await user.seek(4);
    await user.press("Points");
    await user.pointAt(shots[4].points[1]);
    await user.page.mouse.wheel({ deltaY: -150 });
    for (const point of [...shots[4].points, [230, 160]]) await user.clickAt(point);
    await user.sees("#chosen", "Chain of 4 points");
    await user.clickAt([230, 160], { button: "right" });
    await user.sees("#chosen", "Chain of 3 points");
    await user.page.mouse.wheel({ deltaY: 900 });
    // The clicks follow the start.
    await user.seek(10);
    await user.press("Start here");
    await user.sees("#chosen", "Start at 0.33 s");
    await user.measure();
    await user.page.keyboard.press("g");
    await user.showsFrame(25);
    const [places] = await user.page.evaluate(async () =>
      (await import("./bench-state.js")).bench.clip.places
    );
    for (const role of [2, 1]) await user.drag(places[role], shots[25].points[role]);
    await user.sees("#chosen", "Corrected in frame 25");
    const rows = await savedRows(user, folder.join("clip.goniotag.csv"));
    assertColumn(rows, "bend_deg", shots.slice(10).map(({ bendDeg }) => bendDeg), 1);
    assert.ok(rows.every(({ plane, x1_mm }) => plane === "reference" && Math.abs(x1_mm - 149) < 2));
    assert.deepEqual(
      rows.map((row) => row.corrections),
      rows.map(({ frame }) => Number(frame >= 25)),
    );
  });
  // The others give the page's numbers too.
  const { rows } = await measured("track", "-i", clip);
  const report = succeeded(
    await runCommand("report", [clip, "--table", "-", "-o", folder.join("r.html")]),
  );
  assert.deepEqual(parseRows(report.stdout).map((row) => row.frame), rows.map((row) => row.frame));
  assert.match(readFileSync(folder.join("r.html"), "utf8"), /placed anew by hand in 1 frame/);
  succeeded(await runCommand("batch", [clip, "-o", folder.join("out"), "--no-summary"]));
  const table = readdirSync(folder.join("out")).find((name) => name.endsWith(".csv"));
  assert.deepEqual(readRows(folder.join("out", table)), rows);
});

linuxTest("a place that cannot be written says so at once", async () => {
  using folder = tempFolder();
  await cutClip(folder.join("clip.mp4"), 5);
  // Tests may run as root, whom no permission stops.
  symlinkSync("clip.mp4/nowhere", folder.join("clip.goniotag.json"));
  await withBench([folder.join("clip.mp4")], async (user) => {
    await user.sees("#problem", "Nothing can be saved here");
    await user.measure();
    await user.page.waitForSelector("#download:not([hidden])");
  });
});

linuxTest("a camera is watched and recorded, and its recording opened", async () => {
  using folder = tempFolder(), stage = tempFolder();
  await cutClip(stage.join("clip.mp4"), 20);
  await withBench([folder.path], async (user, running) => {
    await user.page.locator("#entries button").click();
    await user.sees("#status", "reference markers");
    await user.press("Record");
    await until(() => readdirSync(folder.path, { recursive: true }).length > 12);
    await user.press("Stop");
    await user.sees("#notices", "Recorded");
    await user.press("Open…");
    await user.press("recording-");
    await user.page.waitForSelector("body:not(.camera) #seek:not([hidden])");
    await user.measure();
    const [name] = readdirSync(folder.path).sort();
    const rows = await savedRows(user, folder.join(`${name}.goniotag.csv`));
    assert.deepEqual(rows, readRows(folder.join(name, "angles.csv")));
    await user.press("Quit");
    assert.equal(await running.code, 0);
  }, [stage.join("clip.mp4")]);
});

linuxTest("the workbench runs by URL", async () => {
  using folder = tempFolder();
  await cutClip(folder.join("clip.mp4"), 3);
  await using server = serveFolder();
  const open = [Deno.execPath(), "run", "-A", "--no-config", `${server.url}/cli/open.ts`];
  await using running = start([...open, folder.join("clip.mp4")]);
  await withPage(await running.viewerUrl(), async (page, log) => {
    await page.waitForFunction(async () =>
      (await import("./tools.js")).tool.found.markers?.length === 7
    );
    assert.deepEqual(log.problems, []);
  });
});
