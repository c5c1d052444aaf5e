/** The footage that is open in the workbench: its frames, its choices and its results. */
import { isDeepStrictEqual } from "node:util";
import { angleColumns } from "../angles/angle-table.ts";
import { Goniometer } from "../angles/goniometer.ts";
import { videoShapes } from "../angles/overlay.ts";
import { GoniotagError } from "../errors.ts";
import { tableKind } from "../outputs/kinds.ts";
import { writeOutput } from "../outputs/outputs.ts";
import { createAnnotatedVideo } from "../run/annotated-video.ts";
import { measurementPanel } from "../run/measurement-panel.ts";
import { RunSummary } from "../run/run-summary.ts";
import { openSession, type Session } from "../run/session.ts";
import { besideClip, type FiledOptions } from "../run/with-settings-file.ts";
import { toRunOptions } from "../settings/released.ts";
import { DEFAULT_SETTINGS, isClicked, type Settings } from "../settings/settings.ts";
import type { Frame } from "../sources/frame.ts";
import { placeIn } from "../sources/part.ts";
import type { Panel } from "../viewer/panel.ts";
import { Choices } from "./choices.ts";
import { Results } from "./results.ts";
import { Scrubber } from "./scrubber.ts";

/** A file or a folder, or else a camera. */
export type Footage = { input: string; camera?: never } | { camera: number; input?: never };

/** Hears of each frame that is measured, and may stop the work. */
export type Watcher = (frame: Frame, frameCount?: number) => "stop" | void;

/** Of the table, the report and the overlay video. */
export type Extension = "csv" | "html" | "mp4";

export class Clip {
  results?: Results;

  private constructor(
    readonly footage: Footage,
    readonly choices: Choices,
    /** A camera has none. */
    readonly scrubber: Scrubber | undefined,
    private onNotice: (text: string) => void,
  ) {}

  /** With the settings that a command would use, given these options. */
  static async open(
    footage: Footage,
    options: FiledOptions,
    onNotice: (text: string) => void,
  ): Promise<Clip> {
    const { input } = footage;
    const told = { ...options, ...footage, onNotice };
    await using session = await openSession(input, told, "at-the-end");
    const { settings } = session;
    if (isDeepStrictEqual(settings.chains, DEFAULT_SETTINGS.chains)) {
      settings.chains = DEFAULT_SETTINGS.chains;
    }
    const scrubber = input === undefined
      ? undefined
      : await Scrubber.open(input, settings.cameras[0]);
    return new Clip(footage, new Choices(settings, input, onNotice), scrubber, onNotice);
  }

  get timesS(): number[] {
    return this.scrubber?.timesS ?? this.results?.rows.map(({ timeS }) => timeS) ?? [];
  }

  /** The frame that clicks refer to. Of a camera it is the next, for which any may stand. */
  get firstFrame(): number | undefined {
    return this.scrubber?.timesS.findIndex((timeS) =>
      placeIn(this.choices.settings, timeS) === "inside"
    );
  }

  /** Whether the results are whole, and those of the choices as they are now. */
  get isCurrent(): boolean {
    return this.results?.settings === this.choices.settings && !!this.results.summary;
  }

  /** What the page is told of it while this frame is on show. */
  stateAt(index: number) {
    const { choices, results, isCurrent, firstFrame, scrubber } = this;
    const targetsOf = ({ chains }: Settings) => chains.map(({ target }) => target);
    const hasPlaces = scrubber && results &&
      isDeepStrictEqual(targetsOf(results.settings), targetsOf(choices.settings));
    const { shown: settings, canUndo, problem } = choices;
    const places = hasPlaces ? results.placesAt(index) : [];
    return { isCamera: !scrubber, isCurrent, canUndo, firstFrame, problem, settings, places };
  }

  /** A frame with its row or, where the choices have changed, with what it shows by itself. */
  panel(frame: Frame): Panel {
    const { results, choices: { settings } } = this, place = placeIn(settings, frame.timeS);
    const bare = (text: string): Panel => ({
      views: [{ name: "Camera", shapes: [] }],
      readout: { label: "Bend", text: null },
      status: { text, tone: "warning" },
    });
    if (place !== "inside") {
      return bare(`This frame is ${place === "excluded" ? place : "trimmed off"}`);
    }
    const row = results?.at(frame.index), isFresh = results?.settings === settings;
    const canPreview = !isClicked(settings) || (this.firstFrame ?? frame.index) === frame.index;
    if (row && (isFresh || !canPreview)) {
      const panel = measurementPanel({ frame, measurement: row, settings: results!.settings });
      const notes = results!.summary && [{ heading: "The whole run", lines: results!.summary }];
      return isFresh
        ? { ...panel, notes }
        : { ...panel, advice: ["As measured before the last change."] };
    }
    if (!canPreview) return bare("Not measured yet");
    try {
      using goniometer = new Goniometer({ ...settings, adjust: "running" });
      const measurement = goniometer.measure(frame),
        isUnset = this.choices.shown.chains.length === 0;
      if (isUnset && measurement.chains[0].status !== "ok") return bare("Say what to follow");
      const advice = ["A preview, from this frame alone."];
      return { ...measurementPanel({ frame, measurement, settings }), advice };
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
      return bare(error.message);
    }
  }

  /** `prepare` may add outputs. */
  async measure(watch: Watcher, prepare?: (session: Session) => Promise<void>): Promise<void> {
    const { settings } = this.choices, summary = new RunSummary(settings);
    this.choices.save();
    const { footage } = this, results = this.results = new Results(settings, !this.scrubber);
    await using session = await openSession(footage.input, {
      ...toRunOptions(settings),
      ...footage,
      ignoreStored: true,
      color: !!prepare || !this.scrubber,
      onNotice: (text) => (results.notices.push(text), this.onNotice(text)),
    }, "at-the-end");
    let isStopped = false;
    session.addSink(results);
    session.addSink(summary);
    await prepare?.(session);
    for (let read; !isStopped && (read = await session.next());) {
      isStopped = watch(read.frame, session.source.frameCount) === "stop";
    }
    await session.close();
    if (isStopped && this.scrubber) return;
    results.findings = session.findings();
    results.summary = await summary.lines(session.source.name, results.findings);
  }

  /** Writes a file beside the clip, after measuring if need be. */
  async save(extension: Extension, watch: Watcher, command?: string): Promise<void> {
    const input = this.footage.input!, path = besideClip(input, extension);
    const guard = { inputs: [input], onNotice: this.onNotice, command };
    const film = async (session: Session) =>
      session.addSink(await createAnnotatedVideo(path, guard, videoShapes));
    if (extension === "mp4") await this.measure(watch, film);
    else if (!this.isCurrent) await this.measure(watch);
    const results = this.results!;
    if (!results.summary) {
      return this.onNotice(
        extension === "mp4" ? `Stopped, so ${path} is short.` : "Stopped before saving.",
      );
    }
    const kind = tableKind(angleColumns(results.settings));
    const saved = extension === "csv" ? writeOutput(path, kind, results.table(), guard) : path;
    if (extension === "html") {
      await (await import("./report.ts")).saveReport(input, results, path, guard);
    }
    this.onNotice(`Saved ${saved}`);
  }
}
