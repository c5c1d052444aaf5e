// @ts-nocheck: tests carry no type annotations.
// `goniotag imu` on a simulated hour in Pupil Cloud's layout, the table reader on a million rows,
// and the accuracy of gaze on areas in a rendered scene.
import { openTable } from "../../scripts/formats/read-table.ts";
import { convertNeonExport } from "../../scripts/imu/mod.ts";
import { missCm, writeWallExport } from "../imu/rendered-wall.ts";
import { readRows, secondsAt, writeExport } from "../imu/simulated-export.ts";
import { tempFolder } from "../support/paths.ts";
import { commandArguments, runProgram, succeeded } from "../support/run-command.ts";

const [TARGET_S, TARGET_MB] = [20, 300];
const verdict = (value, target) => `target under ${target}: ${value < target ? "met" : "MISSED"}`;

async function hourOfExport(folder) {
  writeExport(folder.join("hour"), { durationS: 3600 });
  // The command reports on itself as it exits, so that no tool of the system is needed.
  const probe = folder.join("probe.ts");
  Deno.writeTextFileSync(
    probe,
    `import process from "node:process";
    addEventListener("unload", () => console.log(JSON.stringify(process.resourceUsage())));`,
  );
  const [run, ...args] = commandArguments("imu", [folder.join("hour"), "-o", folder.join("out")]);
  const startMs = performance.now();
  const { stdout, stderr } = succeeded(
    await runProgram(Deno.execPath(), [run, "--preload", probe, ...args]),
  );
  const tookS = (performance.now() - startMs) / 1000;
  if (!/gaze_world\.csv: 720000 ok/.test(stderr)) throw new Error(`Rows were lost:\n${stderr}`);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stdout);
  const [cpuS, peakMb] = [(userCPUTime + systemCPUTime) / 1e6, maxRSS * 1024 / 1e6];
  console.log("An hour's export (720,000 rows each of gaze and eyes, 396,000 of IMU)");
  console.log(`  ${tookS.toFixed(1)} s (${verdict(tookS, TARGET_S)}); ${cpuS.toFixed(1)} s of CPU`);
  console.log(`  ${peakMb.toFixed(0)} MB at most (${verdict(peakMb, TARGET_MB)})`);
}

async function millionRows(folder) {
  console.log("Reading a sensor log of a million rows");
  for (const [name, separator, mark] of [["commas", ",", "."], ["decimal commas", ";", ","]]) {
    const row = (_, n) =>
      [n / 1000, 50 * Math.sin(n), 3.3].map((value) => value.toFixed(4).replace(".", mark));
    const rows = [["time", "pressure", "volts"], ...Array.from({ length: 1e6 }, row)];
    Deno.writeTextFileSync(
      folder.join("log.csv"),
      rows.map((cells) => cells.join(separator)).join("\n"),
    );
    rows.length = 0;
    const startMs = performance.now();
    await (await openTable(folder.join("log.csv"))).numbers([0, 1]);
    console.log(`  ${name}: ${((performance.now() - startMs) / 1000).toFixed(2)} s`);
  }
}

async function gazeOnAreas(folder) {
  await writeWallExport(folder.join("wall"), 1);
  await convertNeonExport(folder.join("wall"), folder.join("wall-out"), {
    scene: folder.join("wall", "markers.json"),
    areas: folder.join("wall", "areas.json"),
  });
  const rows = readRows(folder.join("wall-out", "gaze_areas.csv")).filter(({ area }) => area);
  console.log("Gaze on a rendered wall 70 cm away: distance from the true point");
  for (const [source, own] of Map.groupBy(rows, (row) => row["pose source"])) {
    const missesMm = own.map((row) => 10 * missCm(row, secondsAt(row["timestamp [ns]"])));
    const meanMm = missesMm.reduce((sum, miss) => sum + miss) / own.length;
    const most = Math.max(...missesMm).toFixed(2);
    console.log(`  ${source}: mean ${meanMm.toFixed(2)} mm, most ${most} mm (${own.length} rows)`);
  }
}

using folder = tempFolder();
await hourOfExport(folder);
await millionRows(folder);
await gazeOnAreas(folder);
