/** A run that a person may watch and steer: the pipeline with a viewer, a recorder and a pace. */
import type { Action, FrameSource } from "../sources/frame.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import type { Viewer, ViewerOptions } from "../viewer/viewer.ts";
import type { Panel } from "../viewer/panel.ts";
import { buttonsFor } from "./buttons.ts";
import { Pacer } from "./pacer.ts";
import { type MeasuredFrame, Pipeline, type Sink } from "./pipeline.ts";
import { Playhead } from "./playhead.ts";
import { Preview } from "./preview.ts";

const BROWSER_START_MS = 10_000;

export interface SessionOptions {
  /** Seconds between frames, in place of the recorded speed. */
  delayS?: number;
  /** Ends before the first frame of this time. */
  durationS?: number;
  /** Starts a recording again at its end. */
  loop?: boolean;
  onNotice?: (message: string) => void;
}

/** Owns the source that it is given. */
export class Session {
  readonly source: FrameSource;
  /** Whether what `next` threw came from the source, and not from an output. */
  sourceFailed = false;
  readonly #options: SessionOptions;
  readonly #pipeline: Pipeline;
  readonly #playhead: Playhead;
  readonly #pacer = new Pacer();
  #preview?: Preview;
  #viewer?: Viewer;
  #describe?: (measured: MeasuredFrame) => Panel;
  #shownIndex?: number;
  #paused = false;
  #stopped = false;

  constructor(source: FrameSource, settings: MeasureSettings, options: SessionOptions = {}) {
    this.source = source;
    this.#options = options;
    this.#pipeline = new Pipeline(settings, this.notify);
    this.#playhead = new Playhead(source, options);
  }

  /** The address of the viewer's page, if there is one. */
  get viewerUrl(): string | undefined {
    return this.#viewer?.url;
  }

  get settings(): MeasureSettings {
    return this.#pipeline.settings;
  }

  get recorder(): Pipeline["recorder"] {
    return this.#pipeline.recorder;
  }

  /** Whether frames go to the recorder. */
  get recording(): boolean {
    return this.#pipeline.recording;
  }

  set recording(recording: boolean) {
    this.#pipeline.recording = recording;
    this.#updateControls();
  }

  /** Tells the user, on the page too. */
  notify = (message: string): void => {
    if (this.#viewer) this.#viewer.notify(message);
    else this.#options.onNotice?.(message);
  };

  /** A sink that `needsEveryFrame` makes a jump forward measure the frames on the way. */
  addSink(sink: Sink, { needsEveryFrame = true } = {}): void {
    this.#pipeline.sinks.push(sink);
    this.#playhead.skipsNothing ||= needsEveryFrame;
  }

  /** Closes any recording that is open, and prepares one here. */
  async recordTo(directory: string, frames?: "png" | "jpeg"): Promise<void> {
    const { Recorder } = await import("../recording/recorder.ts");
    await this.recorder?.close();
    const { settings } = this.#pipeline;
    const options = { source: this.source, settings, frames, onNotice: this.notify };
    this.#pipeline.recorder = await Recorder.create(directory, options);
    this.#playhead.skipsNothing = true;
    this.#updateControls();
  }

  async openViewer(
    options: Pick<ViewerOptions, "title" | "page" | "keys" | "onStatus" | "port">,
  ) {
    const { Viewer } = await import("../viewer/viewer.ts");
    this.#describe = (await import("./measurement-panel.ts")).measurementPanel;
    const { recording } = this.#playhead;
    if (recording) this.#preview = new Preview(recording, this.#pipeline.settings);
    this.#viewer = await Viewer.open({
      ...options,
      subject: this.source.name,
      plot: { label: "Angle", unit: "°" },
      controls: { ...this.#controls(), frameCount: recording?.frameCount },
      onAction: (action) => this.press(action),
      onSeek: (index) => this.#move(() => this.#playhead.seek(index)),
      onNotice: this.#options.onNotice,
    });
    if (this.source.kind === "camera" || this.#stopped) return;
    // A short file would be over before the browser is there. A key ends the wait too.
    await Promise.race([this.#viewer.waitForPage(BROWSER_START_MS), this.#pacer.wait()]);
    this.#pacer.wake();
  }

  /** Waits until the next frame is due, then measures, saves and shows it. Null at the end. */
  async next(): Promise<MeasuredFrame | null> {
    await this.#waitForTurn();
    const cue = this.#stopped ? null : await this.#playhead.next().catch((error) => {
      this.sourceFailed = true;
      throw error;
    });
    if (!cue) return null;
    const { frame, inOrder } = cue;
    if (inOrder && inOrder.timeS >= (this.#options.durationS ?? Infinity)) return null;
    if (inOrder && inOrder.index > 0 && frame.index === 0) this.#pipeline.restart();
    const measured = inOrder
      ? await this.#pipeline.process(inOrder)
      : await this.#preview!.measure(frame);
    this.#shownIndex = frame.index;
    this.#viewer?.update({ droppedFrames: this.source.droppedFrames });
    this.#viewer?.show(frame, () => this.#describe!(measured), measured.measurement.angleDeg);
    return measured;
  }

  /** Does what the button of this action does. */
  press(action: string): void {
    if (action === "quit") this.stop();
    else if (action === "record") this.#toggleRecording();
    else if (action === "pause") this.#move(() => this.#paused = !this.#paused);
    else if (action === "rewind") this.#move(() => this.#playhead.seek(0));
    else if (action === "step" || action === "step-back") {
      this.#paused = true;
      this.#move(() => this.#playhead.step(action === "step" ? 1 : -1));
    } else this.#act(action as Action);
  }

  /** Makes `next` give null, also while it waits for a camera or a key. */
  stop(): void {
    this.#stopped = true;
    this.#pacer.wake();
    // A failure to close comes up again when the session is closed.
    this.source.close().catch(() => {});
  }

  /** Closes the recording whole, whatever else fails. The page keeps the last frame. */
  async close(farewell?: string): Promise<void> {
    this.#stopped = true;
    // They close from last to first: the recording must not wait for a slow page.
    await using parts = new AsyncDisposableStack();
    parts.use(this.#pipeline);
    parts.use(this.#preview);
    parts.defer(() => this.#viewer?.close(farewell));
    parts.defer(() => this.recorder?.close());
    parts.defer(() => this.source.close());
  }

  /** The wait comes before the fetch, so that the pixels on show stay valid while it lasts. */
  async #waitForTurn(): Promise<void> {
    const { delayS } = this.#options;
    const timeS = this.#playhead.upcomingTimeS;
    const isFree = () => this.#stopped || this.#playhead.moved;
    if (timeS !== undefined && !this.#paused && !isFree()) {
      if (delayS === undefined && this.#playsForPerson()) await this.#pacer.waitForTime(timeS);
      else if (delayS && this.#shownIndex !== undefined) await this.#pacer.wait(delayS * 1000);
    }
    while (this.#paused && !isFree()) await this.#pacer.wait();
  }

  #playsForPerson(): boolean {
    if (this.source.kind === "camera" || !this.#viewer?.url) return false;
    return this.#viewer.watched || Deno.stderr.isTerminal();
  }

  #move(change: () => void): void {
    change();
    this.#pacer.wake();
    this.#updateControls();
  }

  #act(action: Action): void {
    this.#pipeline.act(action);
    const index = this.#shownIndex;
    if (!this.#preview || index === undefined) return;
    this.#preview.note(action, this.#paused ? index : index + 1);
    // While paused, the frame on show is measured again so that the key is seen to work.
    if (this.#paused) this.#move(() => this.#playhead.step(0));
  }

  #toggleRecording(): void {
    if (this.recorder) this.recording = !this.recording;
    else this.notify("There is nowhere to record to. Start with an output folder, as in -o DIR.");
  }

  #controls() {
    const { recorder, recording, settings } = this.#pipeline;
    const { kind } = this.source;
    return {
      buttons: buttonsFor({
        kind,
        settings,
        hasRecorder: !!recorder,
        recording,
        paused: this.#paused,
      }),
      recording: recorder && (recording ? "recording" as const : "paused" as const),
    };
  }

  #updateControls(): void {
    this.#viewer?.update(this.#controls());
  }
}
