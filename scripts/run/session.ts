/** The loop as it measures angles, with a recording that can be started and paused. */
import type { Measurement } from "../angles/measurement.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import { chainsOf } from "../angles/rig.ts";
import type { Findings } from "../core/goniometer.ts";
import type { FrameFormat } from "../recording/format.ts";
import type { Recorder } from "../recording/recorder.ts";
import type { FrameSource } from "../sources/frame.ts";
import { type Controls, QUIT_BUTTON } from "../viewer/panel.ts";
import { type AngleStep, angleStep } from "./angle-step.ts";
import { Loop, type LoopOptions } from "./loop.ts";
import { RecordingSink } from "./recording-sink.ts";
import { NEW_SEARCH_BUTTON, type Screen } from "./screen.ts";

export interface SessionOptions extends LoopOptions {
  /** Whether anyone sees the provisional readings of `whole`. */
  previews?: boolean;
}

export class Session extends Loop<Measurement> {
  #sink?: RecordingSink;
  #recording = false;

  constructor(source: FrameSource, readonly settings: MeasureSettings, options?: SessionOptions) {
    super(source, angleStep(settings, options?.previews), options);
  }

  /** What has been learnt so far, and the uncertainty's budget. */
  findings(): Findings {
    return (this.step as AngleStep).findings();
  }

  get recorder(): Recorder | undefined {
    return this.#sink?.recorder;
  }

  /** Whether frames go to the recorder. */
  get recording(): boolean {
    return this.#recording;
  }

  set recording(recording: boolean) {
    if (recording && !this.#recording) this.#forgetUnrecorded();
    this.#recording = recording;
    this.updateControls();
  }

  /** Closes any recording that is open, and prepares one here. */
  async recordTo(directory: string, frames?: FrameFormat): Promise<void> {
    const { Recorder } = await import("../recording/recorder.ts");
    await this.#sink?.close();
    const options = { source: this.source, settings: this.settings, frames, onNotice: this.notify };
    const recorder = await Recorder.create(directory, options);
    this.addSink(this.#sink = new RecordingSink(recorder, () => this.#recording));
    if (this.#recording) this.#forgetUnrecorded();
    this.updateControls();
  }

  async screen(title: string): Promise<Screen<Measurement>> {
    const { mainReading, measurementPanel } = await import("./measurement-panel.ts");
    const { findingsNotes } = await import("./findings-notes.ts");
    const { settings } = this, notes = findingsNotes(() => this.findings(), settings);
    return {
      title,
      panel: (frame, measurement) => ({
        ...measurementPanel({ frame, measurement, settings }),
        // The terminal's status line asks for panels too, but has no room for notes.
        notes: this.viewer?.watched ? notes() : [],
      }),
      plot: { ...mainReading(settings), unit: "°" },
      controls: () => this.#controls(),
      press: (action) => {
        if (action !== "record") return false;
        if (this.recorder) this.recording = !this.recording;
        else this.notify("There is nowhere to record to. Start again with an output folder.");
        return true;
      },
    };
  }

  /** A replay has only the recorded frames to learn from, and must give the same readings. */
  #forgetUnrecorded(): void {
    const { adjust, perspective } = this.settings;
    if (!this.#sink || this.frameCount === 0) return;
    if (adjust !== "running" || perspective !== "auto") return;
    this.act("take-plane");
    this.#sink.followsPause = true;
  }

  #controls(): Controls {
    const { recorder, recording, settings: { perspective, method } } = this;
    const label = recording ? "Pause recording" : "Record";
    const hasHinge = chainsOf(this.settings).some(({ ids }) => ids.length === 2);
    const buttons = [
      (recorder || this.source.kind === "camera") && { action: "record", label, key: "r" },
      perspective !== "off" && { action: "take-plane", label: "Take plane", key: "c" },
      NEW_SEARCH_BUTTON,
      method !== "aruco" && { action: "next-vertex", label: "Next vertex", key: "n" },
      hasHinge && { action: "set-zero", label: "Zero", key: "z" },
      QUIT_BUTTON,
    ];
    return {
      buttons: buttons.filter((button) => button !== false),
      recording: recorder && (recording ? "recording" : "paused"),
    };
  }
}
