/** The one way from a frame to its measurement and on to the outputs, live or from a file. */
import type { Action, Frame } from "../sources/frame.ts";
import { Goniometer } from "../angles/goniometer.ts";
import type { Measurement } from "../angles/measurement.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import type { Recorder } from "../recording/recorder.ts";

/** A frame with what was measured in it. */
export interface MeasuredFrame {
  /** Its pixels are valid until the next frame is asked for. */
  frame: Frame;
  /** What the frame says about the actuator. */
  measurement: Measurement;
  /** The settings in force, with every default filled in. */
  settings: MeasureSettings;
}

/** Takes every frame once, in order. */
export interface Sink {
  take(measured: MeasuredFrame): void | Promise<void>;
}

export class Pipeline implements Disposable {
  readonly settings: MeasureSettings;
  readonly sinks: Sink[] = [];
  /** Hears of every action, and gets the frames while `recording` holds. */
  recorder?: Recorder;
  recording = false;
  readonly #onNotice?: (message: string) => void;
  #goniometer: Goniometer;
  #actions: Action[] = [];

  constructor(settings: MeasureSettings, onNotice?: (message: string) => void) {
    this.settings = settings;
    this.#onNotice = onNotice;
    this.#goniometer = new Goniometer(settings, { onNotice });
  }

  /** Keys come at any moment, but act only between frames, so that a replay can repeat them. */
  act(action: Action): void {
    this.#actions.push(action);
  }

  async process(captured: Frame): Promise<MeasuredFrame> {
    for (const action of [...captured.actions ?? [], ...this.#actions.splice(0)]) {
      if (action === "take-plane") this.#goniometer.takePlane();
      else if (action === "new-search") this.#goniometer.newSearch();
      else this.#goniometer.nextVertex();
      this.recorder?.addAction(action);
    }
    const recorder = this.recording ? this.recorder : undefined;
    const frame = recorder?.asStored(captured) ?? captured;
    const measurement = this.#goniometer.measure(frame);
    const measured = { frame, measurement, settings: this.settings };
    for (const sink of this.sinks) await sink.take(measured);
    await recorder?.add(frame, measurement);
    return measured;
  }

  /** Forgets all earlier frames. */
  restart(): void {
    this.#goniometer.close();
    this.#goniometer = new Goniometer(this.settings, { onNotice: this.#onNotice });
  }

  [Symbol.dispose](): void {
    this.#goniometer.close();
  }
}
