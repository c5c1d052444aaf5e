import { Goniometer } from "../angles/goniometer.ts";
import type { Measurement } from "../angles/measurement.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import type { Frame } from "../sources/frame.ts";
import type { StepMaker } from "./pipeline.ts";

/** A frame with what was measured in it. */
export interface MeasuredFrame {
  /** Its pixels are valid until the next frame is asked for. */
  frame: Frame;
  /** What the frame says about the actuator. */
  measurement: Measurement;
  /** The settings in force, with every default filled in. */
  settings: MeasureSettings;
}

/** The step of all that measures angles. */
export function angleStep(settings: MeasureSettings): StepMaker<Measurement> {
  return (onNotice) => {
    const goniometer = new Goniometer(settings, { onNotice });
    return {
      read: (frame) => goniometer.measure(frame),
      act(action) {
        if (action === "take-plane") goniometer.takePlane();
        else if (action === "new-search") goniometer.newSearch();
        else goniometer.nextVertex();
      },
      close: () => goniometer.close(),
    };
  };
}
