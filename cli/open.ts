/** `goniotag open`: the viewer as a place to work. */
import { dirname } from "node:path";
import { statFile } from "../scripts/formats/file-error.ts";
import { findRecordingTable } from "../scripts/sources/find-recording.ts";
import { Workbench } from "../scripts/workbench/workbench.ts";
import { commandLine, defineCommand, runCommand } from "./support/command.ts";
import { onInterrupt } from "./support/interruption.ts";
import { MEASURE_FLAGS, measureOptionsFrom } from "./support/measure-flags.ts";
import { LOOP_FLAGS } from "./support/run-loop.ts";
import { TIMING_FLAGS } from "./support/source-flags.ts";
import { notice } from "./support/terminal.ts";

export const command = defineCommand({
  name: "open",
  summary: "Open footage in the browser: point at what to follow, measure, check and save.",
  usage: "[PATH] [flags]",
  operands: {
    name: "PATH",
    help: "A clip, or the folder to choose from (default: this one)",
    optional: true,
  },
  flags: { port: LOOP_FLAGS.port, ...MEASURE_FLAGS, ...TIMING_FLAGS },
  notes:
    "No flag is needed. Those that are given go into the settings of each clip that is opened.",
  examples: [
    ["clip.mp4", "Open one video"],
    ["videos --optics phone.json", "Choose among the footage under a folder, all from one camera"],
  ],
  async run({ port, ...flags }, [path = "."]) {
    const { isDirectory } = await statFile(path), quit = Promise.withResolvers<void>();
    const isClip = !isDirectory || await findRecordingTable(path);
    using _signals = onInterrupt(quit.resolve);
    await using _workbench = await Workbench.start({
      root: isDirectory ? path : dirname(path),
      overrides: await measureOptionsFrom(flags),
      port,
      commandFor: (output, input) =>
        output.endsWith(".html")
          ? commandLine("report", input, "-o", output)
          : commandLine("track", "-i", input, "--headless", "--csv", output),
      onNotice: notice,
      onQuit: quit.resolve,
    }, isClip ? path : undefined);
    notice("Quit in the page, or with Ctrl-C.");
    await quit.promise;
  },
});

if (import.meta.main) await runCommand(command);
