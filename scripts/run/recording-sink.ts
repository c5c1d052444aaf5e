import type { Measurement } from "../angles/measurement.ts";
import type { FrameStamp, Recorder } from "../recording/recorder.ts";
import type { Action, Frame } from "../sources/frame.ts";
import type { Sink } from "./pipeline.ts";

/**
 * Feeds a recorder while `isOn` holds, and tells it of every key. Provisional readings are recorded
 * too, so that a kill loses nothing, and give way to the final ones on closing.
 */
export class RecordingSink implements Sink<Measurement> {
  /** Makes the next recorded frame unrelated to the last, which a replay will not have. */
  followsPause = false;
  /** By the source's frame index. */
  readonly #provisional = new Map<number, FrameStamp>();
  readonly #final: Measurement[] = [];
  #takesFrame = false;
  #isClosed = false;

  constructor(readonly recorder: Recorder, private isOn: () => boolean) {}

  prepare(frame: Frame): Frame {
    this.#takesFrame = !this.#isClosed && this.isOn();
    if (!this.#takesFrame) return frame;
    const stored = this.recorder.asStored(
      this.followsPause ? { ...frame, unrelated: true } : frame,
    );
    this.followsPause = false;
    return stored;
  }

  onAction(action: Action): void {
    this.recorder.addAction(action);
  }

  async onFrame(frame: Frame, measurement: Measurement, isProvisional: boolean): Promise<void> {
    if (!this.#takesFrame) return;
    const stamp = await this.recorder.add(frame, measurement);
    if (isProvisional) this.#provisional.set(frame.index, stamp);
  }

  onRow(measurement: Measurement): void {
    const stamp = this.#provisional.get(measurement.frame);
    if (stamp) this.#final.push({ ...measurement, ...stamp });
  }

  /** It may be closed before the run is, and is then closed again for the final rows. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.recorder.close();
    const isWhole = this.#final.length > 0 && this.#final.length === this.recorder.frameCount;
    if (isWhole) this.recorder.replaceAngles(this.#final.splice(0));
  }
}
