import { openRecording } from "../scripts/recording/open-recording.ts";
import type { Opener } from "../scripts/run/session.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag } from "./support/flags.ts";
import { announce } from "./support/run-loop.ts";
import { SOURCE_FLAGS, TIMING_FLAGS } from "./support/source-flags.ts";
import { KEYS_HELP, runTracking, TRACKING_FLAGS } from "./support/tracking.ts";

export const command = defineCommand({
  name: "replay",
  summary: "Measure a recording afresh, with its stored settings unless flags override them.",
  operands: { name: "DIR", help: "A recording, made by Goniotag or by the classic tool" },
  flags: {
    loop: flag.switch("Start again at the end"),
    fps: flag.positive("RATE", "Frames a second, for a classic recording that stores no times"),
    ...TIMING_FLAGS,
    durationS: SOURCE_FLAGS.durationS,
    ...TRACKING_FLAGS,
  },
  notes: KEYS_HELP,
  examples: [
    ["recordings/test", "Watch it at the speed at which it was recorded"],
    ["recordings/test --loop -d 0.5", "Round and round, two frames a second"],
    ["recordings/test --optics camera.json --headless --csv angles.csv", "Without lens distortion"],
  ],
  run(flags, [input]) {
    const open: Opener = (options) => openRecording(input, { ...options, onNotice: announce });
    return runTracking("Replay", open, { ...flags, input, holdsLastFrame: true });
  },
});

if (import.meta.main) await runCommand(command);
