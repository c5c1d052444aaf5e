/** Puts a Pupil Labs Neon export into world coordinates. */
import { basename } from "node:path";
import { convertNeonExport } from "../scripts/imu/convert-export.ts";
import { describeStatuses, type NeonExportSummary } from "../scripts/imu/summary.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag } from "./support/flags.ts";
import { interruptible } from "./support/interruption.ts";
import { showProgress } from "./support/progress.ts";
import { notice } from "./support/terminal.ts";

function printSummary({ written, tables, areas }: NeonExportSummary): void {
  for (const path of written) {
    const table = tables.find(({ file }) => file === basename(path));
    notice(table?.rows ? `Wrote ${path}: ${describeStatuses(table)}` : `Wrote ${path}`);
  }
  if (areas) {
    notice(`The markers gave a pose in ${areas.framesWithPose} of ${areas.frames} frames.`);
  }
}

export const command = defineCommand({
  name: "imu",
  summary: "Puts the head, gaze and eyes of a Pupil Labs Neon export into world coordinates.",
  operands: { name: "EXPORT_DIR", help: "the folder that holds the export's imu.csv" },
  examples: [
    ["export -o world", "Write the three tables, and a page of plots"],
    [
      "export -o world --scene markers.obj --areas areas.obj",
      "Also say which area each gaze sample falls on, and for how long",
    ],
  ],
  flags: {
    output: flag.text("DIR", "Where to write the results", { short: "o", required: true }),
    maxGapS: flag.positive("SECONDS", "The longest IMU step to interpolate over (default: 0.1)"),
    optics: flag.text("FILE", "The scene camera's calibration, in place of the export's own"),
    scene: flag.text("FILE", "A marker scene, or an ArGaze camera configuration with its areas"),
    areas: flag.text("FILE", "The scene's areas of interest"),
    video: flag.text("FILE", "The scene video, unless it is scene.mp4 or the export's only video"),
    maxCarryS: flag.number("SECONDS", "How long the IMU may stand in for markers (default: 0.5)", {
      min: 0,
    }),
  },
  async run({ output, ...flags }, [exportFolder]) {
    const options = { ...flags, onNotice: notice, onProgress: showProgress };
    const convert = (signal: AbortSignal) =>
      convertNeonExport(exportFolder, output, { ...options, signal });
    printSummary(await interruptible("Stopped; nothing was written.", convert));
  },
});

if (import.meta.main) await runCommand(command);
