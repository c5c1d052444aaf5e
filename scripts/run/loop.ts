/** The one loop of all that takes frames: its pace, its keys, its viewer and its closing. */
import { GoniotagError } from "../errors.ts";
import type { Action, Frame, FrameSource } from "../sources/frame.ts";
import type { PartOptions } from "../sources/part.ts";
import type { Viewer, ViewerOptions } from "../viewer/viewer.ts";
import { Pacer } from "./pacer.ts";
import { Pipeline, type Sink, type StepMaker } from "./pipeline.ts";
import { Playhead } from "./playhead.ts";
import { Preview } from "./preview.ts";
import { type Screen, transportButtons } from "./screen.ts";

const BROWSER_START_MS = 10_000;
const HOLD_POLL_MS = 250;

export interface LoopOptions extends PartOptions {
  /** Seconds between frames, in place of the recorded speed. */
  delayS?: number;
  /** Ends before the first frame that comes so long after the start. */
  durationS?: number;
  /** Starts a recording again at its end. */
  loop?: boolean;
  /** Stays on a recording's last frame while a person watches. */
  holdsLastFrame?: boolean;
  onNotice?: (message: string) => void;
}

/** Takes a source's frames through a step to the sinks. It owns all three. */
export class Loop<Result> implements AsyncDisposable {
  /** How many frames went to the sinks. */
  frameCount = 0;
  /** What `next` threw, if that was the source's fault and not the step's or a sink's. */
  sourceError?: GoniotagError;
  viewer?: Viewer;
  protected readonly pipeline: Pipeline<Result>;
  readonly #playhead: Playhead;
  readonly #pacer = new Pacer();
  #preview?: Preview<Result>;
  #screen?: Screen<Result>;
  #shownIndex?: number;
  #paused = false;
  #stopped = false;
  #closing?: Promise<void>;

  constructor(
    readonly source: FrameSource,
    private makeStep: StepMaker<Result>,
    protected options: LoopOptions = {},
  ) {
    this.pipeline = new Pipeline(makeStep, this.notify);
    this.#playhead = new Playhead(source, options);
  }

  /** Does before the next frame what this action's key would. */
  act(action: Action): void {
    this.pipeline.act(action);
  }

  /** Tells the user, on the page too. */
  notify = (message: string): void => {
    if (this.viewer && !this.#closing) this.viewer.notify(message);
    else this.options.onNotice?.(message);
  };

  addSink(sink: Sink<Result>): void {
    this.pipeline.sinks.push(sink);
    this.#playhead.skipsNothing ||= !sink.maySkip;
  }

  async openViewer(
    screen: Screen<Result>,
    options: Pick<ViewerOptions, "page" | "keys" | "onStatus" | "port">,
  ): Promise<void> {
    const { Viewer } = await import("../viewer/viewer.ts");
    const { recording, first } = this.#playhead;
    if (recording) this.#preview = new Preview(recording, first, this.makeStep);
    this.#screen = screen;
    this.viewer = await Viewer.open({
      ...options,
      title: screen.title,
      subject: this.source.name,
      plot: screen.plot,
      controls: { ...this.#controls(screen), frameCount: recording?.frameCount },
      onAction: (action) => this.#press(action),
      onSeek: (index) => this.#move(() => this.#playhead.seek(index)),
      onNotice: this.options.onNotice,
    });
    if (this.source.kind === "camera" || this.#stopped) return;
    // A short file would be over before the browser is there. A key ends the wait too.
    await Promise.race([this.viewer.waitForPage(BROWSER_START_MS), this.#pacer.wait()]);
    this.#pacer.wake();
  }

  /** To be called when the screen's controls have changed by other means than a key. */
  updateControls(): void {
    if (this.#screen) this.viewer?.update(this.#controls(this.#screen));
  }

  /** Waits until the next frame is due, then reads, saves and shows it. Null at the end. */
  async next(): Promise<{ frame: Frame; result: Result } | null> {
    await this.#waitForTurn();
    const cue = this.#stopped ? null : await this.#playhead.next().catch((error) => {
      if (this.#stopped) return null;
      if (error instanceof GoniotagError) this.sourceError = error;
      throw error;
    });
    if (!cue) return null;
    const { frame, inOrder, startsLap } = cue, { startS = 0, durationS = Infinity } = this.options;
    if (inOrder && inOrder.timeS >= startS + durationS) return null;
    if (startsLap) {
      await this.pipeline.finish();
      this.pipeline.restart();
    }
    const read = await (inOrder ? this.pipeline.process(inOrder) : this.#preview!.read(frame));
    if (inOrder) this.frameCount++;
    this.#shownIndex = frame.index;
    const { viewer } = this, screen = this.#screen;
    if (!viewer || !screen) return read;
    viewer.update({ droppedFrames: this.source.droppedFrames });
    screen.onShow?.(viewer, frame.timeS);
    viewer.show(
      frame,
      () => screen.panel(read.frame, read.result),
      screen.plot?.value(read.result),
    );
    return read;
  }

  /** Goes through the frames that are left. */
  async run(): Promise<void> {
    while (await this.next());
  }

  /** Goes through the frames and closes, giving each final result. A failure follows the last. */
  async *rows(): AsyncGenerator<Result, void> {
    await using loop = this;
    const rows: Result[] = [];
    loop.addSink({ onRow: (row) => rows.push(row) });
    let failure: { error: unknown } | undefined;
    const next = () => loop.next().catch((error) => void (failure = { error }));
    while (await next()) yield* rows.splice(0);
    loop.stop();
    for (const _ of await loop.pipeline.finishing()) yield* rows.splice(0);
    await loop.close();
    yield* rows;
    if (failure) throw failure.error;
  }

  /** Makes `next` give null, also while it waits for a camera or a key. */
  stop(): void {
    this.#stopped = true;
    this.#pacer.wake();
    // A failure to close comes up again when the loop is closed.
    this.source.close().catch(() => {});
  }

  /**
   * Hands on the final rows and closes every sink whole, whatever else fails. The page keeps the
   * last frame, with the farewell. Safe to call twice, but only the first call reports a failure.
   */
  close(farewell?: string): Promise<void> {
    return this.#closing?.catch(() => {}) ?? (this.#closing = this.#close(farewell));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(farewell?: string): Promise<void> {
    this.#stopped = true;
    // They close from last to first: no file must wait for a slow page.
    await using parts = new AsyncDisposableStack();
    parts.use(this.pipeline);
    parts.use(this.#preview?.pipeline);
    parts.defer(() => this.viewer?.close(farewell));
    for (const sink of this.pipeline.sinks.toReversed()) parts.defer(() => sink.close?.());
    parts.defer(() => this.pipeline.finish());
    parts.defer(() => this.source.close());
  }

  /** The wait comes before the fetch, so that the pixels on show stay valid while it lasts. */
  async #waitForTurn(): Promise<void> {
    const { delayS } = this.options;
    const timeS = this.#playhead.upcomingTimeS;
    const isFree = () => this.#stopped || this.#playhead.moved;
    if (timeS !== undefined && !this.#paused && !isFree()) {
      if (delayS === undefined && this.#playsForPerson()) await this.#pacer.waitForTime(timeS);
      else if (delayS && this.#shownIndex !== undefined) await this.#pacer.wait(delayS * 1000);
    }
    while (this.#paused && !isFree()) await this.#pacer.wait();
    const isHeld = () => this.options.holdsLastFrame && this.viewer?.hasPerson && !isFree();
    if (this.#playhead.upcomingTimeS !== undefined || !isHeld()) return;
    await this.pipeline.finish();
    this.notify("This is the last frame. Go back, or quit with Backspace.");
    while (isHeld()) await this.#pacer.wait(HOLD_POLL_MS);
  }

  #playsForPerson(): boolean {
    if (this.source.kind === "camera" || !this.viewer?.url) return false;
    return this.viewer.watched || Deno.stderr.isTerminal();
  }

  #press(action: string): void {
    if (this.#screen?.press?.(action)) this.updateControls();
    else if (action === "quit") this.stop();
    else if (action === "pause") this.#move(() => this.#paused = !this.#paused);
    else if (action === "rewind") this.#move(() => this.#playhead.seek(0));
    else if (action === "step" || action === "step-back") {
      this.#paused = true;
      this.#move(() => this.#playhead.step(action === "step" ? 1 : -1));
    } else this.#act(action as Action);
  }

  #move(change: () => void): void {
    change();
    this.#pacer.wake();
    this.updateControls();
  }

  #act(action: Action): void {
    this.pipeline.act(action);
    const index = this.#shownIndex;
    if (!this.#preview || index === undefined) return;
    this.#preview.note(action, this.#paused ? index : index + 1);
    // While paused, the frame on show is read again so that the key is seen to work.
    if (this.#paused) this.#move(() => this.#playhead.step(0));
  }

  #controls(screen: Screen<Result>) {
    const { buttons, ...lights } = screen.controls();
    const transport = transportButtons(this.source.kind, this.#paused);
    return { ...lights, buttons: [...transport, ...buttons] };
  }
}
