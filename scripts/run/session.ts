/** The loop as it measures angles, with a recording that can be started and paused. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { FrameMeasurement } from "../angles/measurement.ts";
import { needsColor } from "../settings/released.ts";
import { isClicked, learnsAsItGoes, type Settings } from "../settings/settings.ts";
import { traitsOf } from "../settings/targets.ts";
import type { Findings } from "../core/goniometer.ts";
import { UsageError } from "../errors.ts";
import { type FrameFormat, SENSOR_FILE } from "../sources/recording-format.ts";
import type { Recorder } from "../recording/recorder.ts";
import type { FrameSource } from "../sources/frame.ts";
import { option } from "../option-name.ts";
import { partOf } from "../sources/part.ts";
import { type Controls, QUIT_BUTTON } from "../viewer/panel.ts";
import type { Adviser } from "./adviser.ts";
import { type AngleStep, angleStep } from "./angle-step.ts";
import { Loop, type LoopOptions } from "./loop.ts";
import { openSource } from "./open-source.ts";
import { NEW_SEARCH_BUTTON, type Screen } from "./screen.ts";
import type { RowTiming } from "./settings-for.ts";
import { type FiledOptions, withSettingsFile } from "./with-settings-file.ts";

interface SessionOptions extends LoopOptions, FiledOptions {
  /** Whether anyone sees the provisional readings of `whole`. */
  previews?: boolean;
}

export type Opener = (options: SessionOptions) => Promise<FrameSource>;

/**
 * A session on a source, or on the path of one. `open` is told what the settings ask of it, and
 * without a path may open a camera. If that fails, nothing stays open.
 */
export async function openSession(
  input: string | FrameSource | undefined,
  given: SessionOptions,
  rows: RowTiming,
  open: Opener = (options) => openSource({ ...options, input: input as string }),
): Promise<Session> {
  await using opened = new AsyncDisposableStack();
  const close = (source: FrameSource) => source.close();
  const ready = typeof input === "object" ? opened.adopt(input, close) : undefined;
  const options = await withSettingsFile(typeof input === "string" ? input : undefined, given);
  // The schema takes 15 ms to load, which pass while the source is being opened.
  const [source, { settingsFor }] = await Promise.all([
    ready ?? open({ ...options, color: options.color || needsColor(options) }),
    import("./settings-for.ts"),
  ]);
  if (!ready) opened.adopt(source, close);
  const session = new Session(source, await settingsFor(source, options, rows), options);
  opened.move();
  return session;
}

export class Session extends Loop<FrameMeasurement> {
  recorder?: Recorder;
  #adviser?: Adviser;
  #recording = false;
  /** Makes the next recorded frame unrelated to the last, as a replay lacks those between them. */
  #followsPause = false;

  constructor(source: FrameSource, readonly settings: Settings, options: SessionOptions) {
    super(source, angleStep(settings, options.previews), { ...options, ...partOf(settings) });
    if (settings.zeroHinges) this.act("set-zero");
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
    let owesFirst = isClicked(this.settings);
    if (owesFirst && this.frameCount > 0) {
      throw new UsageError("A recording of clicked points must be set up before the first frame.");
    }
    const { chains, cameras } = this.settings;
    if (cameras.length > 1 || chains.some(({ corrections }) => corrections?.length)) {
      throw new UsageError(
        "A recording holds one camera and no corrections. Keep the clip with its settings, or " +
          `give ${option("ignoreStored")}.`,
      );
    }
    const { Recorder } = await import("../recording/recorder.ts");
    await this.recorder?.close();
    const options = { source: this.source, settings: this.settings, frames, onNotice: this.notify };
    const recorder = this.recorder = await Recorder.create(directory, options);
    // Settled before the frame is read, as a key may be pressed while it passes the sinks.
    let takesFrame = false, lacksFrames = this.frameCount > 0;
    this.addSink({
      prepare: (frame) => {
        takesFrame = (this.#recording || owesFirst) && this.recorder === recorder;
        owesFirst &&= !frame.picture;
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

  /** From now on, says why a chain has no reading: once in the terminal, and on the page while it holds. */
  async advise(): Promise<void> {
    const { Adviser } = await import("./adviser.ts");
    if (this.#adviser) return;
    this.addSink(this.#adviser = new Adviser(this.settings, this.options.onNotice));
  }

  async screen(title: string): Promise<Screen<FrameMeasurement>> {
    const { mainReading, measurementPanel } = await import("./measurement-panel.ts");
    const { findingsNotes } = await import("./findings-notes.ts");
    const { settings } = this, notes = findingsNotes(() => this.findings(), settings);
    await this.advise();
    return {
      title,
      onShow: await this.#sensorReplay(),
      panel: (frame, measurement) => ({
        ...measurementPanel({ frame, measurement, settings }),
        advice: this.#adviser?.lines,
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

  /** A log that cannot be read costs only its plot. */
  async #sensorReplay(): Promise<Screen<FrameMeasurement>["onShow"]> {
    const { kind, name } = this.source;
    if (kind !== "recording" || !existsSync(join(name, SENSOR_FILE))) return;
    const { replayedSensor } = await import("./replayed-sensor.ts");
    return replayedSensor(name).catch(({ message }) =>
      void this.notify(`No sensor is plotted: ${message}`)
    );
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
