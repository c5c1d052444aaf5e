/** The loop as it measures angles, with a recording that can be started and paused. */
import type { FrameMeasurement } from "../angles/measurement.ts";
import { needsColor } from "../settings/released.ts";
import { isClicked, learnsAsItGoes, type Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import type { Findings } from "../core/goniometer.ts";
import { UsageError } from "../errors.ts";
import type { FrameFormat } from "../sources/recording-format.ts";
import type { Recorder } from "../recording/recorder.ts";
import { timingOf } from "../sources/clock.ts";
import type { FrameSource } from "../sources/frame.ts";
import { type Controls, QUIT_BUTTON } from "../viewer/panel.ts";
import { type AngleStep, angleStep } from "./angle-step.ts";
import { Loop, type LoopOptions } from "./loop.ts";
import { openSource } from "./open-source.ts";
import { NEW_SEARCH_BUTTON, type Screen } from "./screen.ts";
import type { MeasureInputOptions, RowTiming } from "./settings-for.ts";

interface SessionOptions extends LoopOptions, MeasureInputOptions {
  /** Whether anyone sees the provisional readings of `whole`. */
  previews?: boolean;
}

/** A session on a source, or on the path of one. If that fails, nothing stays open. */
export async function openSession(
  input: string | FrameSource | Promise<FrameSource>,
  options: SessionOptions,
  rows: RowTiming,
): Promise<Session> {
  const color = options.color || needsColor(options);
  const how = { color, onNotice: options.onNotice, ...timingOf(options) };
  // The schema takes 15 ms to load, which pass while the source is being opened.
  const [source, { settingsFor }] = await Promise.all([
    typeof input === "string" ? openSource({ input, ...how }) : input,
    import("./settings-for.ts"),
  ]);
  try {
    return new Session(source, await settingsFor(source, options, rows), options);
  } catch (error) {
    await source.close();
    throw error;
  }
}

export class Session extends Loop<FrameMeasurement> {
  recorder?: Recorder;
  #recording = false;
  /** Makes the next recorded frame unrelated to the last, as a replay lacks those between them. */
  #followsPause = false;

  constructor(source: FrameSource, readonly settings: Settings, options: SessionOptions) {
    super(source, angleStep(settings, options.previews), options);
  }

  /** What has been learnt so far, and the uncertainty's budget. */
  findings(): Findings {
    return (this.pipeline.step as AngleStep).findings();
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
    // A replay finds what was clicked in the first frame, so that is recorded even while paused.
    const needsFirst = isClicked(this.settings);
    if (needsFirst && this.frameCount > 0) {
      throw new UsageError("A recording of clicked points must be set up before the first frame.");
    }
    const { Recorder } = await import("../recording/recorder.ts");
    await this.recorder?.close();
    const options = { source: this.source, settings: this.settings, frames, onNotice: this.notify };
    const recorder = this.recorder = await Recorder.create(directory, options);
    // Settled before the frame is read, as a key may be pressed while it passes the sinks.
    let takesFrame = false, lacksFrames = this.frameCount > 0;
    this.addSink({
      prepare: (frame) => {
        takesFrame = (this.#recording || (needsFirst && recorder.frameCount === 0)) &&
          this.recorder === recorder;
        const owesHinges = lacksFrames || frame.hinges;
        lacksFrames = !takesFrame;
        if (!takesFrame) return frame;
        const hinges = owesHinges ? (this.pipeline.step as AngleStep).hinges() : undefined;
        const unrelated = frame.unrelated || this.#followsPause;
        this.#followsPause = false;
        return recorder.asStored({ ...frame, unrelated, hinges });
      },
      onAction: (action) => recorder.addAction(action),
      onFrame: (...read) => takesFrame ? recorder.add(...read) : undefined,
      onRow: (measurement) => recorder.addFinal(measurement),
      close: () => recorder.close(),
    });
    if (this.#recording) this.#forgetUnrecorded();
    this.updateControls();
  }

  async screen(title: string): Promise<Screen<FrameMeasurement>> {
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
    if (!this.recorder || this.frameCount === 0) return;
    const learns = learnsAsItGoes(this.settings);
    if (learns) this.act("take-plane");
    this.#followsPause = learns || isClicked(this.settings);
  }

  #controls(): Controls {
    const { recorder, recording, settings: { perspective, chains } } = this;
    const label = recording ? "Pause recording" : "Record";
    const offered = chains.flatMap(({ target }) => traitsOf(target).actions);
    const buttons = [
      (recorder || this.source.kind === "camera") && { action: "record", label, key: "r" },
      perspective !== "off" && { action: "take-plane", label: "Take plane", key: "c" },
      NEW_SEARCH_BUTTON,
      offered.includes("next-vertex") && { action: "next-vertex", label: "Next vertex", key: "n" },
      offered.includes("set-zero") && { action: "set-zero", label: "Zero", key: "z" },
      QUIT_BUTTON,
    ];
    return {
      buttons: buttons.filter((button) => button !== false),
      recording: recorder && (recording ? "recording" : "paused"),
    };
  }
}
