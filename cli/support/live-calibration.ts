/** `calibrate` in front of a camera: the viewer, its keys, and when to stop. */
import type { FrameSource } from "../../scripts/sources/frame.ts";
import { GoniotagError } from "../../scripts/errors.ts";
import type { Board } from "../../scripts/optics/board.ts";
import {
  calibrateSource,
  type CalibrateSourceOptions,
  type FrameWatcher,
  type SourceCalibration,
} from "../../scripts/optics/calibrate-source.ts";
import { livePanel } from "../../scripts/optics/live-panel.ts";
import { nextView } from "../../scripts/optics/next-view.ts";
import { Viewer } from "../../scripts/viewer/viewer.ts";
import { onInterrupt } from "./interruption.ts";
import { notice, showStatus } from "./terminal.ts";

const BUTTONS = [
  { action: "finish", label: "Calibrate", key: "Enter" },
  { action: "cancel", label: "Cancel", key: "Backspace" },
];

/** Gathers views until Enter, Ctrl-C or the camera's end. Null if the user cancels. */
export async function calibrateLive(
  openCamera: (onNotice: (message: string) => void) => Promise<FrameSource>,
  board: Board,
  options: CalibrateSourceOptions & { headless?: boolean },
): Promise<SourceCalibration | null> {
  let tell = notice, isCancelled = false, farewell = "No calibration was made: see the terminal";
  const onNotice = (message: string): void => tell(message);
  const camera = await openCamera(onNotice);
  await using cleanup = new AsyncDisposableStack();
  cleanup.defer(() => camera.close());
  const stop = (): void => void camera.close();
  cleanup.use(onInterrupt(stop));
  const viewer = await Viewer.open({
    title: "Calibrate",
    subject: camera.name,
    page: !options.headless,
    controls: { buttons: BUTTONS },
    onAction(action) {
      isCancelled ||= action === "cancel";
      stop();
    },
    onNotice: notice,
    onStatus: showStatus,
  });
  cleanup.defer(() => viewer.close(isCancelled ? "Cancelled" : farewell));
  tell = (message) => viewer.notify(message);

  const watch: FrameWatcher = (frame, sighting, { picker }) => {
    if (!frame.picture || !picker) return;
    const { picked } = picker;
    const next = nextView(picked, frame.picture.width, frame.picture.height);
    viewer.show(frame, () => livePanel(sighting, next, picked.length));
    if (options.headless && next.advice === null) stop();
  };
  try {
    const calibration = await calibrateSource(camera, board, { ...options, onNotice }, watch);
    farewell = `Calibrated with an RMS of ${calibration.optics.rms.toFixed(3)} px and ` +
      `${calibration.warnings.length || "no"} warnings: see the terminal`;
    return isCancelled ? null : calibration;
  } catch (error) {
    if (isCancelled && error instanceof GoniotagError) return null;
    throw error;
  }
}
