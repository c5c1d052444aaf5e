import { UsageError } from "../errors.ts";
import { inTurns } from "../in-turns.ts";
import type { Measurement } from "../angles/measurement.ts";
import { toReleased } from "../angles/released.ts";
import { openSource, type OpenSourceOptions } from "./open-source.ts";
import { openSession, type Session } from "./session.ts";
import type { MeasureInputOptions } from "./settings-for.ts";

/** How an {@link Application} measures, shows and records. */
export interface ApplicationOptions extends Omit<MeasureInputOptions, "color"> {
  /** Serves no viewer, and plays files as fast as it can. */
  headless?: boolean;
  /** The viewer's port. By default any free one. */
  port?: number;
  /** Seconds between frames, in place of the recorded speed. */
  delayS?: number;
  /** How a recording stores its frames. PNG by default. */
  frames?: "png" | "jpeg";
  /** The width and height to ask a camera for. */
  size?: [width: number, height: number];
  /** The frames a second to ask a camera for, or those of a folder of pictures. */
  fps?: number;
}

/**
 * A camera or an input, measured frame by frame with a viewer and a recording, under the control of
 * your own loop.
 *
 * ```ts
 * const app = new Application("Actuator", { headless: true });
 * app.setInputFile("tests/fixtures/actuator.mp4");
 * while (app.success && (app.measurement?.timeS ?? 0) < 0.1) await app.run();
 * console.log(app.measurement?.angleDeg);
 * await app.close();
 * ```
 */
export class Application implements AsyncDisposable {
  /** True until the input ends, the camera is gone or the user quits. */
  success = true;
  /** That of the latest frame, or null before the first. */
  measurement: Measurement | null = null;
  /** Why `success` turned false, if it was a failure. */
  error: Error | null = null;

  readonly #windowName: string;
  readonly #options: ApplicationOptions;
  #source?: Pick<OpenSourceOptions, "camera" | "input">;
  #sourceChanged = false;
  #output?: string;
  #openOutput?: string;
  #outputMode = false;
  #session?: Session;
  /** Calls take turns, so that `close` from a signal handler cannot cut into a frame. */
  readonly #inTurn = inTurns();

  /** `windowName` is the title of the viewer's page. Nothing is opened before the first `run`. */
  constructor(windowName = "Goniotag", options: ApplicationOptions = {}) {
    this.#windowName = windowName;
    this.#options = options;
  }

  /** Whether frames are being recorded. False at first; set it at any time, or press R. */
  get outputMode(): boolean {
    return this.#session?.recording ?? this.#outputMode;
  }

  set outputMode(recording: boolean) {
    this.#outputMode = recording;
    if (this.#session) this.#session.recording = recording;
  }

  /** `outputMode` under the classic tool's name. */
  get output_mode(): boolean {
    return this.outputMode;
  }

  set output_mode(recording: boolean) {
    this.outputMode = recording;
  }

  /** The address of the viewer's page, from the first `run` on. */
  get viewerUrl(): string | undefined {
    return this.#session?.viewer?.url;
  }

  /** Takes frames from a camera, by its index, path or address, in place of any earlier source. */
  setCamera(source: number | string): void {
    this.#setSource({ camera: source });
  }

  /** Takes frames from a recording, a video or pictures, in place of any earlier source. */
  setInputFile(path: string): void {
    this.#setSource({ input: path });
  }

  /** Records into this folder while `outputMode` holds. A recording there is moved aside. */
  setOutputFile(directory: string): void {
    this.#output = directory;
  }

  /**
   * Fetches, measures, saves and shows one frame, and gives its measurement. With no frame left it
   * gives null, closes everything and turns `success` false. A camera that goes away ends it like
   * that, with the cause in `error`; any other failure is also thrown.
   */
  run(): Promise<Measurement | null> {
    return this.#inTurn(async () => {
      if (!this.success) return null;
      try {
        const measured = await this.#nextFrame(await this.#readySession());
        if (measured) return this.measurement = toReleased(measured.result);
      } catch (error) {
        [this.success, this.error] = [false, error as Error];
        await this.#closeSession().catch(() => {}); // The first failure is the cause.
        throw error;
      }
      this.success = false;
      await this.#closeSession();
      return null;
    });
  }

  /** Closes the recording whole, then the camera and the viewer. Safe to call at any time. */
  close(): Promise<void> {
    this.success = false;
    this.#session?.stop();
    return this.#inTurn(() => this.#closeSession());
  }

  /** Closes it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #setSource(source: OpenSourceOptions): void {
    this.#source = source;
    this.#sourceChanged = true;
    this.success = true;
    this.error = null;
  }

  async #readySession(): Promise<Session> {
    if (this.outputMode && this.#output === undefined) {
      throw new UsageError("outputMode is on with nowhere to record to. Call setOutputFile first.");
    }
    if (this.#sourceChanged) await this.#closeSession();
    this.#sourceChanged = false;
    if (!this.#source) throw new UsageError("Call setCamera or setInputFile before run.");
    // In colour, as a recording may be asked for at any later time.
    const options = { ...this.#options, ...this.#source, color: true }, isNew = !this.#session;
    const { input } = this.#source;
    const session = this.#session ??= await openSession(input, options, "at-once", openSource);
    if (isNew) session.recording = this.#outputMode;
    const { headless, port, frames } = this.#options;
    if (this.#output !== undefined && this.#output !== this.#openOutput) {
      this.#openOutput = this.#output;
      await session.recordTo(this.#output, frames);
    }
    if (isNew && !headless) {
      await session.openViewer(await session.screen(this.#windowName), { port, keys: false });
    }
    return session;
  }

  #nextFrame(session: Session): ReturnType<Session["next"]> {
    return session.next().catch((error) => {
      if (session.source.kind !== "camera" || error !== session.sourceError) throw error;
      this.error = error;
      session.notify(error.message);
      return null;
    });
  }

  async #closeSession(): Promise<void> {
    const session = this.#session;
    this.#outputMode = this.outputMode;
    this.#session = this.#openOutput = undefined;
    await session?.close(this.error?.message);
  }
}
