import type { Opener } from "../scripts/run/session.ts";
import { CAMERA_FLAGS, camerasFrom, chaptersFrom } from "./support/camera-flags.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag } from "./support/flags.ts";
import { openFlaggedSource, printCameras, SOURCE_FLAGS } from "./support/source-flags.ts";
import { KEYS_HELP, runTracking, TRACKING_FLAGS } from "./support/tracking.ts";

export const command = defineCommand({
  name: "track",
  summary: "Measure the bending angle live, or in a video, a recording or pictures.",
  usage: "(-c INDEX | -i PATH) [flags]",
  flags: {
    ...SOURCE_FLAGS,
    ...TRACKING_FLAGS,
    ...CAMERA_FLAGS,
    sensor: flag.text("SERIAL_PORT", "Log what a board prints, on the camera's clock"),
  },
  notes: KEYS_HELP,
  examples: [
    ["--camera 0", "Watch the angle live"],
    ["--camera 0 -o recordings/test", "Watch and record"],
    [
      "-c 0 -o run --sensor /dev/ttyACM0 --send udp://127.0.0.1:9870",
      "With a board and a controller",
    ],
    ["-i clip.mp4 --headless --csv angles.csv", "A video to a table, as fast as possible"],
    ["-i clip.mp4 --ids 0-4 --reference-size 182 --video talk.mp4", "Five markers, in mm, filmed"],
    ["-c 0 --dot-color red --dot-count 5", "Five red dots or pinheads, live"],
    ['-i clip.mp4 --points "120,340 260,330 400,300"', "Whatever is at three pixels"],
    ['-i clip.mp4 --outline "120,340 260,330 400,300"', "A bare body, from base to tip"],
    ["-i clip.mp4 --marker-heights 0 --save-rig rig.json", "Level markers; keep what is learnt"],
    ["-i left.mp4 -i right.mp4 --motion spatial", "Two phones, and motion in space"],
  ],
  async run(flags) {
    if (flags.listCameras) return printCameras();
    const chapters = flags.camera === undefined ? await chaptersFrom(flags) : undefined;
    const input = chapters?.slice(0, 1) ?? flags.input;
    const [first, ...furtherCameras] = camerasFrom({ ...flags, input });
    const ofFirst = { ...flags, ...first, chapters };
    const open: Opener = ({ fps, filmedFps, timestamps, color = false }) =>
      openFlaggedSource({ ...ofFirst, fps, filmedFps, timestamps }, color);
    return runTracking("Track", open, ofFirst, furtherCameras);
  },
});

if (import.meta.main) await runCommand(command);
