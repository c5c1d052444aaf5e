/** Where `track` and `pose` put their results: a table, a video and the receivers of `--send`. */
import { counted } from "../../scripts/formats/counted.ts";
import { VIDEO } from "../../scripts/outputs/kinds.ts";
import { lineFormat } from "../../scripts/outputs/live-output.ts";
import type { Outputs } from "../../scripts/outputs/outputs.ts";
import type { Cell } from "../../scripts/outputs/write-table.ts";
import type { Loop } from "../../scripts/run/loop.ts";
import type { Overlay } from "../../scripts/run/annotated-video.ts";
import type { FrameSource } from "../../scripts/sources/frame.ts";
import { flag, type FlagValues } from "./flags.ts";
import { openLinks, SEND_FLAGS, sentLine } from "./links.ts";
import { LOOP_FLAGS } from "./run-loop.ts";
import { tableOutput } from "./table-output.ts";

export const ROW_FLAGS = {
  csv: flag.text("FILE|-", "Write the table to a file, or to standard output"),
  video: flag.text("FILE.mp4", "Write a video with the overlay, for a talk"),
  ...SEND_FLAGS,
  ...LOOP_FLAGS,
};

type RowFlags = FlagValues<typeof ROW_FLAGS> & { output?: string; sensor?: string };

interface RowFormat<Result> {
  columns: readonly string[];
  rowsOf(result: Result): Readonly<Record<string, Cell>>[];
  overlay: Overlay<Result>;
}

/** Refuses what it can before a camera is started. `firstColumns` tell an earlier table. */
export async function openRowOutputs(
  flags: RowFlags,
  outputs: Outputs,
  firstColumns: readonly string[],
) {
  const { csv, video, send } = flags;
  if (video) outputs.file(video, VIDEO);
  const openTable = csv && tableOutput(outputs, csv, firstColumns);
  await using opened = new AsyncDisposableStack();
  const { receivers, sensorPort } = await openLinks(flags, opened);
  const links = opened.move();
  /** Whether the results go anywhere but to `-o`. */
  const passesOn = (csv ?? video ?? send[0]) !== undefined;

  async function addTo<Result>(loop: Loop<Result>, format: RowFormat<Result>): Promise<void> {
    const { columns, rowsOf, overlay } = format, toLine = lineFormat(columns, flags.sendColumns);
    // These come first, so that they wait for no other sink.
    for (const receiver of receivers) {
      loop.addSink({
        onFrame: (_, result) => receiver.offer(rowsOf(result).map(toLine)),
        close: () => receiver.finish(),
      });
    }
    if (openTable) {
      // Unbuffered, so that a row which cannot be written never reaches the summary.
      const table = openTable(columns, { live: true });
      loop.addSink({
        onRow: (result) => rowsOf(result).forEach((row) => table.write(row)),
        close: () => table.close(),
      });
    }
    if (!video) return;
    const { createAnnotatedVideo } = await import("../../scripts/run/annotated-video.ts");
    loop.addSink(await createAnnotatedVideo(video, outputs.options, overlay));
  }

  /** For the end of the run. `remedy` adds to the usual ones for a camera that was too fast. */
  function summary({ kind, droppedFrames }: FrameSource, remedy = ""): string[] {
    const advice = flags.delayS ? "" : ` To keep up, lower --size or --fps${remedy}.`;
    const dropped = `Dropped ${counted(droppedFrames, "frame")}.${advice}`;
    const keepsNothing = flags.headless && !flags.output && !passesOn;
    return [
      ...kind === "camera" ? [droppedFrames > 0 ? dropped : "No frame was dropped."] : [],
      ...receivers.map(sentLine),
      ...keepsNothing ? ["To keep the readings, add --csv FILE."] : [],
    ];
  }

  return { sensorPort, addTo, summary, [Symbol.asyncDispose]: () => links.disposeAsync() };
}
