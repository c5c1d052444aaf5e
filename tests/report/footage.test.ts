// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { readAngleSeries } from "../../scripts/analysis/read-angle-series.ts";
import { writeReport } from "../../scripts/report/write-report.ts";
import { decodePicture } from "../../scripts/core/codec.ts";
import { near } from "../analysis/signals.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { runCommand, runProgram, succeeded } from "../support/run-command.ts";

const VIDEO = fixturePath("actuator.mp4");
const truth = await readAngleSeries(fixturePath("actuator.truth.csv"));
const truePeakDeg = (fromS, toS) =>
  Math.max(...truth.bendDeg.filter((_, i) => truth.timeS[i] >= fromS && truth.timeS[i] <= toS));

/** The clip's first cycle, in a file of its own. */
async function firstCycle(path, filter = "null") {
  const flags = [
    "-v",
    "error",
    "-i",
    VIDEO,
    "-t",
    "2.8",
    "-vf",
    filter,
    "-crf",
    "14",
    "-preset",
    "ultrafast",
  ];
  succeeded(await runProgram("ffmpeg", [...flags, path]));
  return path;
}

Deno.test("a video gives its true cycles and lag, a key frame and a path in millimetres", async () => {
  using folder = tempFolder();
  const { trials: [{ analysis, keyFrame }] } = await writeReport([VIDEO], folder.join("r.html"), {
    rig: { referenceSizeMm: [182, 182] },
    sensor: fixturePath("actuator.pressure.csv"),
  });
  assert.equal(analysis.cycles.length, 4);
  for (const { peakDeg, startS, endS } of analysis.cycles) {
    near(Math.abs(peakDeg), truePeakDeg(startS, endS), 0.3);
  }
  near(analysis.sensor.lagS, -0.4, 1 / 60);
  near(truth.bendDeg[keyFrame.row], truePeakDeg(0, 3), 0.5);
  const { width, rgb } = decodePicture(keyFrame.jpeg, { color: true });
  const isOverlay = (i) => i % 3 === 0 && rgb[i] < 110 && rgb[i + 1] > 190 && rgb[i + 2] < 200;
  assert.ok(width > 400 && width < 960 && rgb.filter((_, i) => isOverlay(i)).length > 100);
  const page = await Deno.readTextFile(folder.join("r.html"));
  for (
    const part of ["data:image/jpeg", "x (mm)", "Curvature (1/m)", "182 × 182 mm", "DICT_4X4_50"]
  ) {
    assert.ok(page.includes(part), part);
  }
});

Deno.test("several videos are compared, past one that is broken and one without markers", async () => {
  using folder = tempFolder();
  await firstCycle(folder.join("a.mp4"));
  await firstCycle(folder.join("b.mp4"), "hflip,vflip");
  await firstCycle(folder.join("blank.mp4"), "crop=64:64:0:0");
  await Deno.writeTextFile(folder.join("broken.mp4"), "no video");
  await Deno.mkdir(folder.join("temp"));
  const inputs = ["a.mp4", "broken.mp4", "blank.mp4", "b.mp4"];
  const options = { cwd: folder.path, env: { TMPDIR: folder.join("temp") } };
  const run = await runCommand("report", [...inputs, "--json", "-o", "r.html"], options);
  const [a, broken, blank, b] = run.stdout.trim().split("\n").map((line) => JSON.parse(line));
  assert.equal(run.code, 1);
  for (const { cycles } of [a, b]) near(Math.abs(cycles[0].peak_deg), truePeakDeg(0, 3), 0.3);
  assert.match(broken.error, /broken\.mp4/);
  assert.match(blank.error, /blank\.mp4.*None of the 84 frames/);
  // Each of the two has its key frame, and its poses overlaid.
  assert.equal(Deno.readTextFileSync(folder.join("r.html")).split("data:image/jpeg").length, 5);
  assert.deepEqual([...Deno.readDirSync(folder.join("temp"))], []);
});

Deno.test("a recording's own angles are used, also without its frames, unless flags are given", async () => {
  using folder = tempFolder();
  const [recording, page] = [folder.join("test"), folder.join("r.html")];
  const video = await firstCycle(folder.join("a.mp4"), "fps=10");
  succeeded(await runCommand("track", ["-i", video, "-o", recording, "--headless"]));
  const trialOf = async (options) => (await writeReport([recording], page, options)).trials[0];

  const stored = await trialOf();
  assert.deepEqual(stored.analysis.series, await readAngleSeries(`${recording}/angles.csv`));
  near(Math.abs(stored.analysis.cycles[0].peakDeg), truePeakDeg(0, 3), 0.3);
  assert.ok(stored.keyFrame);
  assert.equal(
    (await trialOf({ rig: { referenceSizeMm: [182, 182] } })).analysis.series.points.unit,
    "mm",
  );

  for (const { name } of Deno.readDirSync(recording)) {
    if (/_(orig|marked)_/.test(name)) Deno.removeSync(`${recording}/${name}`);
  }
  const bare = await trialOf();
  assert.deepEqual([bare.analysis.cycles, bare.keyFrame], [stored.analysis.cycles, undefined]);
  assert.match(bare.analysis.notices.join(), /no key frame/);
});

Deno.test("made-up times and wrong ids are told, for one input or several", async () => {
  using folder = tempFolder();
  await Deno.mkdir(folder.join("photos"));
  const flags = ["-v", "error", "-i", VIDEO, "-frames:v", "3", folder.join("photos", "%d.png")];
  succeeded(await runProgram("ffmpeg", flags));
  for (const inputs of [["photos"], ["photos", "./photos"]]) {
    const run = (...more) =>
      runCommand("report", [...inputs, "--json", ...more], { cwd: folder.path });
    assert.match(succeeded(await run()).stdout, /"warnings":\["Pictures have no times/);
    assert.match((await run("--ids", "1,2,3")).stdout, /"error":"[^"]*found ids 8, 9 and 42/);
  }
});
