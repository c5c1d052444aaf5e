// Writes a recording. A row is written only after its original is whole, and in order, so that
// whatever stops the program, the rows that are there replay.

import { basename, join, resolve } from "node:path";
import { type Action, type Frame, type FrameSource, whyNoPicture } from "../sources/frame.ts";
import type { SensorSample } from "../sources/serial-sensor.ts";
import { GoniotagError, UsageError } from "../errors.ts";
import { Draft } from "../outputs/draft.ts";
import { formatRow } from "../outputs/write-table.ts";
import { angleColumns, tableRow } from "../angles/angle-table.ts";
import type { FrameMeasurement } from "../angles/measurement.ts";
import { measurementShapes } from "../angles/overlay.ts";
import type { Settings } from "../settings/settings.ts";
import { decodePicture, encodeJpeg } from "../core/codec.ts";
import { copyPicture } from "../core/copy-picture.ts";
import { classicCells } from "./classic-row.ts";
import * as format from "../sources/recording-format.ts";
import { FrameWriters } from "./frame-writers.ts";
import { manifestText } from "./manifest.ts";
import { MarkedFrames } from "./marked-frames.ts";
import { RecordingFiles } from "./recording-files.ts";
import { prepareRecordingTarget } from "./recording-target.ts";
import { SensorTable } from "./sensor-table.ts";

export interface RecorderOptions {
  /** Where the frames come from. It is named in `recording.json`, and never overwritten. */
  source: FrameSource;
  /** The settings that the frames are measured with, which a replay will use. */
  settings: Settings;
  /** `png` (the default) is lossless. `jpeg` keeps a camera's own bytes, and is far smaller. */
  frames?: format.FrameFormat;
  /** Hears of what does not stop the recording. */
  onNotice?: (message: string) => void;
}

/** `add` waits while an unwritten frame is older than this, which bounds what a crash loses. */
const LONGEST_BACKLOG_MS = 700;
const LARGEST_BACKLOG_BYTES = 64 * 2 ** 20;
const JPEG_QUALITY = 95;

/** Writes frames and their measurements as a recording, which replays to the same angles. */
export class Recorder implements AsyncDisposable {
  frameCount = 0;
  /** How many of them are in the tables. */
  writtenCount = 0;
  readonly #name: string;
  readonly #format: format.FrameFormat;
  readonly #manifest: string;
  readonly #files: RecordingFiles;
  readonly #sensor: SensorTable;
  readonly #writers = new FrameWriters();
  readonly #marked: MarkedFrames;
  readonly #backlog: { sinceMs: number; bytes: number; written: Promise<void> }[] = [];
  /** For each provisional row: its frame's index in the source, and its time in the recording. */
  readonly #provisional = { indices: [] as number[], timesS: [] as number[] };
  readonly #finalTable: Draft;
  #finalCount = 0;
  #start?: { timeS: number; id: bigint };
  #lastId = 0n;
  #rotationDeg: Frame["rotationDeg"];
  /** Resolves when all that was added is in the tables, or has failed. */
  #written = Promise.resolve();
  #failure?: { error: unknown; thrown: boolean };
  #closing?: Promise<void>;

  private constructor(readonly directory: string, private options: RecorderOptions) {
    this.#format = options.frames ?? "png";
    this.#manifest = manifestText(options.source, options.settings, this.#format);
    this.#name = basename(resolve(directory));
    // A recording named `angles` or `sensor` would have two tables of one name.
    const isTaken = format.OWN_FILES.includes(`${this.#name}.csv`.toLowerCase());
    const classicTable = `${this.#name}${isTaken ? "-classic" : ""}.csv`;
    const names = [classicTable, format.ANGLES_FILE, format.MANIFEST_FILE];
    this.#files = new RecordingFiles(names.map((name) => join(directory, name)));
    this.#sensor = new SensorTable(join(directory, format.SENSOR_FILE));
    this.#finalTable = new Draft(join(directory, format.ANGLES_FILE));
    const headers = [format.CLASSIC_COLUMNS, angleColumns(options.settings)].map(formatRow);
    this.#append([...headers, this.#manifest]);
    this.#marked = new MarkedFrames(this.#writers, options.source, directory, options.onNotice);
  }

  /**
   * Starts a recording in `directory`. A recording that is there is moved aside under a dated name;
   * any other folder that is not empty, and the input itself, is refused.
   */
  static async create(directory: string, options: RecorderOptions): Promise<Recorder> {
    const { source, frames = "png", onNotice } = options;
    if (frames !== "png" && frames !== "jpeg") throw new UsageError("Frames are png or jpeg.");
    await prepareRecordingTarget(directory, source.name, onNotice);
    const recorder = new Recorder(resolve(directory), options);
    if (recorder.#failure) await recorder.close();
    return recorder;
  }

  /**
   * The frame as a replay will see it; measure this one. It differs only where JPEG frames are
   * recorded from a source that gives none.
   */
  asStored(frame: Frame): Frame {
    if (this.#format === "png" || frame.jpeg || !frame.picture) return frame;
    const jpeg = encodeJpeg(frame.picture, { quality: JPEG_QUALITY });
    return { ...frame, jpeg, picture: decodePicture(jpeg, { color: !!frame.picture.rgb }) };
  }

  /** Notes a key that acts from the next frame on. Call it also while no frames are added. */
  addAction(action: Action): void {
    const comment = `# ${format.ACTION_COMMENTS[action]}\n`;
    if (!this.#closing) this.#written = this.#written.then(() => this.#append([comment, ""]));
  }

  /** Adds a sensor's readings, timed as the source's frames are. Before the first frame it cannot. */
  addSensor(samples: SensorSample[]): void {
    const startS = this.#start?.timeS;
    if (startS === undefined || this.#closing) return;
    const rebased = samples.map((sample) => ({ ...sample, timeS: sample.timeS - startS }));
    this.#unlessFailed(() => this.#sensor.add(rebased));
  }

  /**
   * Adds a frame, whose pixels it copies. It waits only while the disk is behind. A provisional
   * reading is written too, so that a kill loses nothing, and gives way to the final one on closing.
   */
  async add(frame: Frame, measurement: FrameMeasurement, isProvisional = false): Promise<void> {
    if (this.#closing) throw new UsageError(`${this.directory} is closed, and takes no frames.`);
    this.#throwFailure();
    const { settings, onNotice } = this.options;
    if (this.frameCount === format.MAX_RECORDING_FRAMES) {
      onNotice?.(
        `${this.directory} now has more frames than can be replayed at once. Recording goes on; ` +
          "to replay it, split its table into files beside it, each with the header, and name one.",
      );
    }
    const { id, timeS } = this.#stamp(frame.timeS);
    const stamp = { frame: this.frameCount++, timeS };
    if (isProvisional) {
      this.#provisional.indices.push(frame.index);
      this.#provisional.timesS.push(timeS);
    }
    const row = tableRow({ ...measurement, ...stamp }, settings);
    const angles = formatRow(Object.values(row));
    const lead = (frame.hinges ?? []).map((line) => `# hinge ${line}\n`).join("") +
      (frame.unrelated ? "# unrelated\n" : "") + this.#rotationComment(frame);
    const { picture, jpeg } = this.asStored(frame);
    if (!picture) {
      // It gets no row, since the classic tool's scripts open every row's files.
      const comment = `${lead}# ${whyNoPicture(frame)} ${id}\n`;
      this.#written = this.#written.then(() => this.#appendFrame(comment, angles));
      return;
    }
    const [originalName, markedName] = (["orig", "marked"] as const)
      .map((role) => format.frameFileName(this.#name, role, id, this.#format));
    const path = join(this.directory, originalName);
    const original = jpeg ? new Uint8Array(jpeg) : copyPicture(picture);
    const bytes = jpeg?.length ?? 4 * picture.luma.length;
    const cells = classicCells(measurement.chains[0]);
    const shapes = measurementShapes(measurement, picture);
    const stored = this.#writers.write({ path, original }).then(() => null, (error) => ({ error }));
    const written = this.#written = this.#written.then(async () => {
      const failure = await stored;
      if (failure) this.#failure ??= { ...failure, thrown: false };
      const job = { path: join(this.directory, markedName), originalPath: path, shapes };
      const isMarked = !this.#failure && this.#marked.offer(job);
      const paths = [originalName, isMarked && markedName]
        .map((name) => name ? `./${this.#name}/${name}` : "");
      this.#appendFrame(lead + formatRow([...cells, ...paths]), angles);
      this.#backlog.shift();
    });
    this.#backlog.push({ sinceMs: performance.now(), bytes, written });
    await this.#marked.keepPace(frame.timeS);
    while (this.#isBehind()) await this.#backlog[0].written;
    this.#throwFailure();
  }

  addFinal(measurement: FrameMeasurement): void {
    const { indices, timesS } = this.#provisional, { settings } = this.options;
    if (this.#closing || indices[this.#finalCount] !== measurement.frame) return;
    const frame = this.#finalCount++;
    const header = frame === 0 ? formatRow(angleColumns(settings)) : "";
    const row = tableRow({ ...measurement, frame, timeS: timesS[frame] }, settings);
    this.#unlessFailed(() => this.#finalTable.append(header + formatRow(Object.values(row))));
  }

  /** Writes what is still waiting. Throws any failure that `add` has not. Safe to call twice. */
  close(): Promise<void> {
    return this.#closing ??= this.#finish();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #finish(): Promise<void> {
    using _removed = this.#finalTable;
    await this.#written;
    this.#files.close();
    this.#sensor[Symbol.dispose]();
    await this.#marked.finish();
    this.#writers.close();
    if (!this.#failure?.thrown) this.#throwFailure();
    const isWhole = !this.#failure && this.#finalCount === this.frameCount;
    if (isWhole && this.frameCount > 0) this.#replaceAngles();
  }

  #replaceAngles(): void {
    // Another recording may have taken this one's place meanwhile.
    const manifest = Deno.readTextFileSync(join(this.directory, format.MANIFEST_FILE));
    if (manifest === this.#manifest) this.#finalTable.publish();
  }

  /** Stored frames are upright, so a replay must be told how to turn the optics. */
  #rotationComment({ picture, rotationDeg }: Frame): string {
    const last = this.#rotationDeg;
    const matters = rotationDeg || this.options.settings.cameras[0].optics?.pictureRotationDeg;
    if (!picture || rotationDeg === last || (!matters && last === undefined)) return "";
    this.#rotationDeg = rotationDeg;
    return `# rotation ${rotationDeg ?? "unknown"}\n`;
  }

  /** The ID is the frame's Unix time, as the classic tool's is, and so keeps the source's timing. */
  #stamp(sourceTimeS: number): { id: bigint; timeS: number } {
    const ticks = (seconds: number) =>
      BigInt(Math.round(seconds * 1e6)) * BigInt(format.TICKS_PER_SECOND / 1e6);
    const start = this.#start ??= { timeS: sourceTimeS, id: ticks(Date.now() / 1000) };
    const id = start.id + ticks(sourceTimeS - start.timeS);
    this.#lastId = id > this.#lastId ? id : this.#lastId + 1n;
    return { id: this.#lastId, timeS: Number(this.#lastId - start.id) / format.TICKS_PER_SECOND };
  }

  #isBehind(): boolean {
    return performance.now() - (this.#backlog[0]?.sinceMs ?? Infinity) > LONGEST_BACKLOG_MS ||
      this.#backlog.reduce((sum, { bytes }) => sum + bytes, 0) > LARGEST_BACKLOG_BYTES;
  }

  #appendFrame(classic: string, angles: string): void {
    this.#append([classic, angles]);
    if (!this.#failure) this.writtenCount++;
  }

  #append(texts: string[]): void {
    this.#unlessFailed(() => this.#files.append(texts));
  }

  /** After a failure nothing more is written, so that the tables have no holes. */
  #unlessFailed(write: () => void): void {
    try {
      if (!this.#failure) write();
    } catch (error) {
      this.#failure = { error, thrown: false };
    }
  }

  #throwFailure(): void {
    if (!this.#failure) return;
    const { error } = this.#failure;
    this.#failure.thrown = true;
    if (!(error instanceof GoniotagError)) throw error;
    throw new GoniotagError(`${error.message} What was recorded until then can be replayed.`);
  }
}
