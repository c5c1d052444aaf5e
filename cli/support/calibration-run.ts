/** How `calibrate` gathers its views, and when it stops. */
import { GoniotagError } from "../../scripts/errors.ts";
import type { Board } from "../../scripts/optics/board.ts";
import {
  type CalibrateSourceOptions,
  type SourceCalibration,
  SourceCalibrator,
} from "../../scripts/optics/calibrate-source.ts";
import type { Chessboard } from "../../scripts/optics/chessboard.ts";
import { nextView } from "../../scripts/optics/next-view.ts";
import type { BoardSearch } from "../../scripts/optics/view-collector.ts";
import { calibrationPanel } from "../../scripts/run/calibration-panel.ts";
import { Loop } from "../../scripts/run/loop.ts";
import type { Screen } from "../../scripts/run/screen.ts";
import type { Frame, FrameSource } from "../../scripts/sources/frame.ts";
import { announce, loopOptionsFrom, runLoop } from "./run-loop.ts";

const BUTTONS = [
  { action: "finish", label: "Calibrate", key: "Enter" },
  { action: "cancel", label: "Cancel", key: "Backspace" },
];

/** Gathers views until the source's end or, from a camera, Enter or Ctrl-C. Null if cancelled. */
export async function runCalibration(
  source: FrameSource,
  board: Board | Chessboard,
  options: CalibrateSourceOptions,
  { headless, duration }: { headless: boolean; duration?: number },
): Promise<SourceCalibration | null> {
  const { kind, name } = source;
  const frameCount = duration === undefined ? source.frameCount : undefined;
  using calibrator = new SourceCalibrator({ kind, name, frameCount }, board, options);
  const { collector } = calibrator;
  const loop = new Loop(source, () => calibrator, loopOptionsFrom({ duration }));
  const adviceAt = ({ picture }: Frame) =>
    nextView(collector.picker?.picked ?? [], picture?.width ?? 1, picture?.height ?? 1);
  if (kind === "camera" && headless) {
    loop.addSink({
      onFrame(frame) {
        if (frame.picture && adviceAt(frame).advice === null) loop.stop();
      },
    });
  }

  let calibration: SourceCalibration | null = null;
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
        const mayGoOn = loop.sourceFailed && calibrator.hasEnoughViews;
        if (!mayGoOn || !(error instanceof GoniotagError)) throw error;
        announce(`${error.message} The views before that are used.`);
      });
      await source.close();
      if (isCancelled || wasInterrupted()) return "Cancelled";
      const { optics, warnings } = calibration = calibrator.calibrate();
      return `Calibrated with an RMS of ${optics.rms.toFixed(3)} px and ` +
        `${warnings.length || "no"} warnings: see the terminal`;
    },
  });
  return calibration;
}
