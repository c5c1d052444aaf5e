import { Goniometer } from "../angles/goniometer.ts";
import type { Measurement } from "../angles/measurement.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import type { Findings } from "../core/goniometer.ts";
import type { Action, Frame } from "../sources/frame.ts";
import { openSource } from "../sources/open-source.ts";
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

export interface AngleStep extends Step<Measurement> {
  findings(): Findings;
}

const ACTIONS = {
  "take-plane": "takePlane",
  "new-search": "newSearch",
  "next-vertex": "nextVertex",
  "set-zero": "setZero",
} as const satisfies Record<Action, keyof Goniometer>;

/** The step of all that measures angles. `previews` is as for `Goniometer`. */
export function angleStep(settings: MeasureSettings, previews = false) {
  return (onNotice?: (message: string) => void): AngleStep => {
    const goniometer = new Goniometer(settings, { onNotice, previews });
    let learning: ReturnType<typeof setTimeout> | undefined;
    async function finish(): Promise<Iterable<Measurement>> {
      for (const camera of settings.furtherCameras ?? []) {
        await using source = await openSource({ input: camera.input, onNotice });
        await goniometer.addCamera(source, camera);
      }
      return goniometer.finish();
    }
    return {
      read(frame) {
        // Once the row has gone out, while the camera takes its next frame.
        learning ??= setTimeout(() => (learning = undefined, goniometer.learn()));
        return goniometer.measure(frame);
      },
      act: (action) => goniometer[ACTIONS[action]](),
      findings: () => goniometer.findings(),
      close() {
        clearTimeout(learning);
        goniometer.close();
      },
      ...goniometer.learnsFromWhole && { finish },
    };
  };
}
