// A program written for the release with format version 2. It uses what that added, and must keep
// type-checking and running as it stands. The values expected are those that film-clips.ts filmed.
import assert from "node:assert/strict";
import * as api from "../../mod.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { near } from "./released-near.ts";

const clip = (name: string): string => fixturePath("clips-v2", `${name}.mp4`);
const HAND: string = fixturePath("release-v2", "hand");
const OPTICS: api.Optics = await api.readOptics(fixturePath("clips-v2", "optics.json"));
const referenceSizeMm: [number, number] = [300, 200];

const measureAll = (input: string, options: api.MeasureInputOptions): Promise<api.Measurement[]> =>
  Array.fromAsync(api.measure(input, options));

/** What a notebook's kernel would show of a value. */
async function mediaTypes(value: object): Promise<string[]> {
  return Object.keys(await Reflect.get(value, Symbol.for("Jupyter.display")).call(value));
}

Deno.test("a released program measures two chains, each with its own gaps", async () => {
  const lower: api.Chain = { ids: [4, 5, 6], name: "lower" };
  const rig = { ids: [1, 2, 3], referenceSizeMm, markerHeightsMm: [0], furtherChains: [lower] };
  const frames: api.Measurement[] = [];
  for await (const { measurement, settings } of api.measureFrames(clip("gripper"), { rig })) {
    assert.deepEqual(settings.rig.furtherChains, [{ ...lower, markerHeightsMm: [0, 0, 0] }]);
    assert.deepEqual([settings.rig.ids, settings.adjust, settings.motion], [
      [1, 2, 3],
      "running",
      "planar",
    ]);
    const row: api.AngleRow = api.angleRow(measurement, settings);
    assert.equal(row.chain2_status, measurement.furtherChains![0].status);
    frames.push(measurement);
  }
  const second: api.ChainMeasurement[] = frames.map(({ furtherChains }) => furtherChains![0]);
  assert.deepEqual([frames[3].status, frames[3].bendDeg, second[3].status], [
    "missing-tip",
    null,
    "ok",
  ]);
  assert.deepEqual([second[6].pointsPx, second[6].uncertaintyDeg], [null, null]);
  assert.match(second[6].reason, /id 6/);
  near([frames[9].bendDeg!, second[9].bendDeg!, ...second[9].jointsDeg!], [45, -35, -35], 0.3);
  near(second[9].pointsMm![0], [75, 170], 0.3);
  assert.deepEqual([frames[9].references.length, frames[9].markers.length], [4, 10]);

  const series: api.AngleSeries = api.toAngleSeries(frames);
  near(series.furtherChains![0].bendDeg[9], second[9].bendDeg!);
  assert.ok(series.uncertaintyDeg![9] > series.sigmaDeg[9]);
  assert.equal(api.analyzeAngles(series).furtherChains[0]?.quality.measured, 9);
});

Deno.test("a released program adjusts in each way, and gets no list for one chain", async () => {
  const modes: api.AdjustMode[] = ["whole", "running", "off"];
  for (const adjust of modes) {
    const rig = { ids: [0, 1, 2, 3, 4], referenceSizeMm };
    const last: api.Measurement = (await measureAll(clip("long"), { rig, adjust })).at(-1)!;
    near([last.frame, last.bendDeg!, ...last.jointsDeg!], [11, 72, 24, 24, 24], 0.4);
    assert.equal(last.uncertaintyDeg === null, adjust === "off");
    assert.deepEqual([last.furtherChains, last.twistDeg, last.depthsMm], [undefined, null, null]);
  }
  await assert.rejects(api.measureFrames(clip("long"), { adjust: "whole" }).next(), api.UsageError);
});

Deno.test("a released program measures a hinge, and finds its centre", async () => {
  const trial = await api.measureTrial(clip("hinge"), { rig: { ids: [1, 2], referenceSizeMm } });
  near(trial.rows[11].bend_deg! - trial.rows[0].bend_deg!, 70, 0.3);
  assert.equal(trial.measurements[0].pointsPx?.length, 2);
  const fit: api.RigFit = trial.findings.fit!;
  assert.deepEqual(fit.groups.map(({ centerPx }) => centerPx?.length), [2, undefined]);
  near(fit.groups[0].centerPx, [240.2, 170.1], 0.5);
});

Deno.test("a released program measures in space, and with a further camera", async () => {
  const motion: api.MotionMode = "spatial";
  const rig = { ids: [1, 2, 3], referenceSizeMm, markerSizeMm: 44.8 };
  const frames = await measureAll(clip("space"), { rig, motion, optics: OPTICS, adjust: "whole" });
  const { bendDeg, twistDeg, twistUncertaintyDeg, directionDeg, depthsMm } = frames[11];
  near([bendDeg!, twistDeg!, directionDeg!, depthsMm![0]], [35, 15, 30, -20], 2);
  assert.ok(twistUncertaintyDeg! > 0 && depthsMm!.length === 3);
  const series: api.AngleSeries = api.toAngleSeries(frames);
  near([series.twistDeg![11], series.points!.z![0][11]], [twistDeg!, depthsMm![0]]);

  const furtherCameras: api.FurtherCamera[] = [
    { input: clip("right"), optics: OPTICS, offsetS: 0.3 },
  ];
  const pair = await api.measureTrial(clip("left"), { rig: { referenceSizeMm }, furtherCameras });
  assert.deepEqual(pair.settings.furtherCameras, furtherCameras);
  assert.deepEqual([pair.measurements[0].cameras, pair.rows[10].cameras], [1, 2]);
  near(pair.rows[10].bend_deg, 40 - 30 * Math.cos(2), 0.3);
});

Deno.test("a released program removes heights by telling, a survey or a saved rig", async () => {
  const saved: api.Rig = await api.readRig(fixturePath("release-v2", "surveyed-rig.json"));
  const learnt: api.LearntChain = saved.learnt!;
  near(learnt.markers[2].leanDeg![0], 8, 0.1);
  const ways: api.MeasureOptions[] = [
    { rig: { referenceSizeMm, markerHeightsMm: [0, 4, 0] } },
    { rig: { referenceSizeMm }, survey: clip("walk") },
    { rig: saved },
  ];
  for (const options of ways) {
    const { rows, findings } = await api.measureTrial(clip("uneven"), options);
    // Untold, the heights make this over 1° wrong.
    near(rows[0].bend_deg, 5, 0.3);
    const { combinedDeg, parts }: api.ErrorBudget = findings.budgets[0]!;
    assert.ok(parts.every((part: api.BudgetPart) => part.uncertaintyDeg <= combinedDeg));
    // The saved rig knows of the lean already.
    assert.equal(/markers that lean/.test(findings.learnt.join()), options.rig !== saved);
  }
});

Deno.test("a released program explores a trial in a notebook", async () => {
  const trial: api.MeasuredTrial = await api.measureTrial(HAND);
  assert.deepEqual([trial.settings.rig.name, trial.findings.budgets.length], ["finger", 2]);
  near(trial.rows.map((row) => row.chain2_bend_deg as number), [0, -7.5, -12.5], 0.1);
  const analysis: api.TrialAnalysis = trial.analyze();
  near(analysis.furtherChains[0]?.cycles[0].peakDeg, -12.5, 0.1);
  const uncertainty: api.CycleUncertainty = analysis.cycleUncertainties[0];
  near(analysis.cycleRows[0].peak_uncertainty_deg as number, uncertainty.peakDeg!, 1e-4);
  for (const plot of [trial, trial.series, analysis]) {
    assert.ok((await mediaTypes(plot)).includes("image/svg+xml"));
  }
  assert.ok((await mediaTypes(trial.rows)).includes("text/html"));
  assert.match((await mediaTypes(await trial.frame(2))).join(), /image\/(png|jpeg)/);
});

Deno.test("a released program records further chains, and runs a batch over that", async () => {
  using folder = tempFolder();
  const wrist: api.Chain = { ids: [4, 5], name: "wrist" };
  const rig = { ids: [1, 2, 3], referenceSizeMm, furtherChains: [wrist] };
  await using app = new api.Application("Hand", { headless: true, frames: "jpeg", rig });
  app.setInputFile(clip("hand"));
  app.setOutputFile(folder.join("take"));
  app.outputMode = true;
  near((await app.run())?.furtherChains?.[0].bendDeg, 20, 0.3);
  await app.run();
  await app.close();

  const outputDir: string = folder.join("batch"), inputs: string[] = [folder.join("take"), HAND];
  const items: api.BatchItem[] = await api.measureBatch(inputs, { outputDir, adjust: "whole" });
  const [{ settings, findings }] = items;
  assert.deepEqual([settings?.rig.furtherChains, settings?.adjust], [[wrist], "whole"]);
  assert.equal(findings?.budgets.length, 2);
  const { rows } = await api.summarizeBatch(items, { outputDir, onNotice: assert.fail });
  assert.deepEqual(rows.map(({ chain }) => chain), ["Chain 1", "wrist", "finger", "wrist"]);
});

Deno.test("a released program gives the true times", async () => {
  using folder = tempFolder();
  const timestamps: string = folder.join("times.txt");
  await Deno.writeTextFile(timestamps, Array.from({ length: 12 }, (_, i) => i / 40).join("\n"));
  const timings: api.TimingOptions[] = [{ filmedFps: 40 }, { timestamps }];
  for (const timing of timings) {
    const frames = await measureAll(clip("squares"), { ...timing, method: "vertex-square" });
    near([frames[10].timeS, frames[10].tipRotationDeg ?? 0], [0.25, 0]);
    near(frames[10].bendDeg, 55, 0.3);
  }
});

Deno.test("a released program reads a sensor on the camera's clock, and characterises", async () => {
  using folder = tempFolder();
  const { trials: [trial] } = await api.writeReport([HAND], folder.join("report.html"));
  const { log, lagS, estimated } = trial.analysis.sensor!;
  assert.deepEqual([log.label, log.sharedClock, lagS, estimated], ["Pressure", true, 0, false]);
  // A recording's stored angles are used, so nothing was fitted.
  assert.deepEqual([trial.findings?.budgets, trial.analysis.furtherChains.length], [undefined, 1]);

  // A staircase of 2° for each kPa, which the angle follows 0.1 s late.
  const kPaAt = (tick: number): number => 10 * (3 - Math.abs(3 - Math.floor(tick / 100)));
  const ticks: number[] = Array.from({ length: 700 }, (_, tick) => tick);
  await Deno.writeTextFile(folder.join("log.txt"), ["p [kPa]", ...ticks.map(kPaAt), ""].join("\n"));
  const sensor: api.SensorLog = await api.readSensorLog(folder.join("log.txt"), { rateHz: 50 });
  const series: api.AngleSeries = api.toAngleSeries(ticks.map((tick) => ({
    timeS: tick / 50,
    bendDeg: 2 * kPaAt(Math.max(0, tick - 5)) + 0.02 * Math.sin(tick * tick),
    uncertaintyDeg: 0.1,
  })));
  const analysis: api.Analysis = api.analyzeAngles(series, { sensor, lagS: 0 });
  const { test, levels, steps, curve }: api.Characterization = analysis.characterization;
  assert.equal(test, "staircase");
  const settled: api.Uncertain[] = levels.map((level: api.Level) => level.angleDeg!);
  near(settled.map(({ value }) => value), [0, 20, 40, 60, 40, 20, 0], 0.05);
  near([steps[0].delayS!.value, curve!.sensitivity!.value], [0.1, 2], 0.01);
});

Deno.test("a released program finds a chessboard, turns a fisheye and hears of rejections", async () => {
  using folder = tempFolder();
  const board: api.Chessboard = { columns: 10, rows: 7, squareMm: 25 };
  const picture: api.Picture = await api.readPicture(fixturePath("chessboard.jpg"));
  const view: api.ChessboardView | null = api.findChessboard(picture, board);
  assert.equal(view?.corners.length, 54);
  using detector = new api.Detector();
  assert.deepEqual(detector.detect(picture), []);
  const [rejection]: api.Rejection[] = detector.rejections();
  assert.deepEqual([typeof rejection.reason, rejection.corners.length], ["string", 4]);

  const optics: api.Optics = await api.readOptics(fixturePath("release-v2", "fisheye.yml"));
  const rotationDeg: api.RotationDeg = 0;
  const turned: api.Optics = api.opticsForSize(optics, 960, 1280, undefined, rotationDeg);
  near([turned.K[0][0], turned.K[1][1]], [471.2, 470]);
  const notices: string[] = [], path: string = folder.join("optics.json");
  const options: api.OutputOptions = { onNotice: (notice) => notices.push(notice) };
  await Deno.writeTextFile(path, "Someone's notes");
  await api.writeOptics(path, turned, "json", options);
  assert.deepEqual([(await api.readOptics(path)).model, notices.length], ["fisheye", 1]);
});
