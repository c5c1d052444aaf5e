import { Goniometer } from "../angles/goniometer.ts";
import type { FrameMeasurement, Measurement } from "../angles/measurement.ts";
import type { MeasureSettings } from "../settings/released.ts";
import type { CameraSettings, Settings } from "../settings/settings.ts";
import type { Findings } from "../core/goniometer.ts";
import type { Frame } from "../sources/frame.ts";
import { Loop } from "./loop.ts";
import { openSource } from "./open-source.ts";
import type { Step } from "./pipeline.ts";

/** A frame with what was measured in it. */
export interface MeasuredFrame {
  /** Its pixels are valid until the next frame is asked for. */
  frame: Frame;
  /** What the frame says about the actuator. */
  measurement: Measurement;
  /** The settings in force, with every default filled in. */
  settings: MeasureSettings;
}

/** A measured frame as the viewer takes it. */
export type ShownFrame = { frame: Frame; measurement: FrameMeasurement; settings: Settings };

export interface AngleStep extends Step<FrameMeasurement> {
  findings(): Findings;
  hinges(): string[];
}

/** The step of all that measures angles. `previews` is as for `Goniometer`. */
export function angleStep(settings: Settings, previews = false) {
  return (onNotice?: (message: string) => void): AngleStep => {
    const owned = new DisposableStack();
    const goniometer = owned.use(new Goniometer(settings, { onNotice, previews }));
    let refitting: ReturnType<typeof setTimeout> | undefined;
    async function finish(): Promise<Iterable<FrameMeasurement>> {
      const furtherCameras: Goniometer[] = [];
      for (const camera of settings.cameras.slice(1)) {
        furtherCameras.push(owned.use(goniometer.forCamera(camera)));
        await followToEnd(furtherCameras.at(-1)!, camera, onNotice);
      }
      return goniometer.finish(furtherCameras);
    }
    return {
      read(frame) {
        // Once the row has gone out, while the camera takes its next frame.
        refitting ??= setTimeout(() => (refitting = undefined, goniometer.refit()));
        return goniometer.measure(frame);
      },
      act: (action) => goniometer.act(action),
      hinges: () => goniometer.hinges(),
      resume: (hinges) => goniometer.resume(hinges),
      findings: () => goniometer.findings(),
      close() {
        clearTimeout(refitting);
        owned.dispose();
      },
      ...goniometer.isProvisional && { finish },
    };
  };
}

/** Shows a goniometer all of a camera's footage, which gets no rows of its own. */
export async function followToEnd(
  goniometer: Goniometer,
  camera: CameraSettings,
  onNotice?: (message: string) => void,
): Promise<void> {
  const source = await openSource({ ...camera, onNotice });
  await using loop = new Loop(source, () => ({ read: (frame) => goniometer.follow(frame) }));
  await loop.run();
}
