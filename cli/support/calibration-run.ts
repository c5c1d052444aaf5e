/** How `calibrate` gathers its views, and when it stops. */
import type { Board } from "../../scripts/optics/board.ts";
import {
  calibrateCollected,
  type CalibrateSourceOptions,
  type SourceCalibration,
} from "../../scripts/optics/calibrate-source.ts";
import type { Chessboard } from "../../scripts/optics/chessboard.ts";
import { nextView } from "../../scripts/optics/next-view.ts";
import { type BoardSearch, ViewCollector } from "../../scripts/optics/view-collector.ts";
import { calibrationPanel } from "../../scripts/run/calibration-panel.ts";
import { Loop } from "../../scripts/run/loop.ts";
import type { Screen } from "../../scripts/run/screen.ts";
import type { Frame, FrameSource } from "../../scripts/sources/frame.ts";
import { INTERRUPTED } from "./interruption.ts";
import { announce, type LoopFlags, runLoop } from "./run-loop.ts";
import { Exit, notice } from "./terminal.ts";

const BUTTONS = [
  { action: "finish", label: "Calibrate", key: "Enter" },
  { action: "cancel", label: "Cancel", key: "Backspace" },
];

/** Gathers views until the source's end or, from a camera, Enter or Ctrl-C. */
export async function runCalibration(
  source: FrameSource,
  board: Board | Chessboard,
  options: CalibrateSourceOptions,
  flags: LoopFlags,
): Promise<SourceCalibration> {
  const { kind, name } = source, { headless, durationS, startS, endS } = flags;
  const frameCount = (durationS ?? startS ?? endS) === undefined ? source.frameCount : undefined;
  using collector = new ViewCollector({ kind, name, frameCount }, board, options);
  const loop = new Loop(source, () => collector, { ...flags, onNotice: notice });
  const adviceAt = ({ picture }: Frame) =>
    nextView(collector.picker?.picked ?? [], picture?.width ?? 1, picture?.height ?? 1);
  if (kind === "camera" && headless) {
    loop.addSink({
      onFrame(frame) {
        if (frame.picture && adviceAt(frame).advice === null) loop.stop();
      },
    });
  }

  let calibration!: SourceCalibration;
  let isCancelled = false;
  const screen: Screen<BoardSearch> = {
    title: "Calibrate",
    panel: (frame, sighting) => calibrationPanel(sighting, adviceAt(frame), collector.views.length),
    controls: () => ({ buttons: BUTTONS }),
    press(action) {
      isCancelled ||= action === "cancel";
      loop.stop();
      return true;
    },
  };
  await runLoop(loop, { headless: headless || kind !== "camera" }, {
    label: name,
    detail: () => `board found in ${collector.counts.withView}`,
    screen: () => screen,
    async work(wasInterrupted) {
      await loop.run().catch((error) => {
        // An unplugged camera or a truncated video does not lose the views gathered before.
        if (error !== loop.sourceError || !collector.hasEnoughViews) throw error;
        announce(`${error.message} The views before that are used.`);
      });
      await source.close();
      if (isCancelled || wasInterrupted()) {
        throw new Exit(INTERRUPTED, "Cancelled. Nothing was written.");
      }
      const { optics, warnings } = calibration = calibrateCollected(collector, options);
      return `Calibrated with an RMS of ${optics.rms.toFixed(3)} px and ` +
        `${warnings.length || "no"} warnings: see the terminal`;
    },
  });
  return calibration;
}
