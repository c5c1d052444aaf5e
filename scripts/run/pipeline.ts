/** The one way from a frame to its result and on to the outputs, live or from a file. */
import type { Action, Frame } from "../sources/frame.ts";

/** What a command makes of each frame. It is all that differs between commands. */
export interface Step<Result> {
  read(frame: Frame): Result;
  /** A key that changes how the frames from now on are read. */
  act?(action: Action): void;
  /** Takes a frame's `hinges`. */
  resume?(hinges: readonly string[]): void;
  /**
   * A step that has this learns from the whole input. What `read` gives is then provisional, and
   * this gives the final result of every frame so far, in order.
   */
  finish?(): Iterable<Result> | Promise<Iterable<Result>>;
  close?(): void;
}

/** Makes a step that has seen no frame. */
export type StepMaker<Result> = (onNotice?: (message: string) => void) => Step<Result>;

/** Where results go. It has the methods that it needs, and each sees every frame once, in order. */
export interface Sink<Result> {
  /** Unless every sink may, a jump forward reads the frames on the way. */
  maySkip?: boolean;
  /** Gives the frame to read in place of the captured one. */
  prepare?(frame: Frame): Frame;
  onAction?(action: Action): void;
  /** For what needs the pixels or cannot wait. It gets a provisional result as it is. */
  onFrame?(frame: Frame, result: Result, isProvisional: boolean): void | Promise<void>;
  /** For what needs the final result: at once, or after the last frame if there is a `finish`. */
  onRow?(result: Result): void;
  /** Called once, however the run ends. */
  close?(): void | Promise<void>;
}

export class Pipeline<Result> implements Disposable {
  readonly sinks: Sink<Result>[] = [];
  step: Step<Result>;
  #actions: Action[] = [];
  /** Those that came before the first frame, which hold for every lap. */
  #openingActions?: Action[];
  #owesRows = false;

  constructor(private makeStep: StepMaker<Result>, private onNotice?: (message: string) => void) {
    this.step = makeStep(onNotice);
  }

  /** Keys come at any moment, but act only between frames, so that a replay can repeat them. */
  act(action: Action): void {
    this.#actions.push(action);
  }

  async process(captured: Frame): Promise<{ frame: Frame; result: Result }> {
    this.#openingActions ??= [...this.#actions];
    const apply = (action: Action) => {
      this.step.act?.(action);
      for (const sink of this.sinks) sink.onAction?.(action);
    };
    // A stored zero comes of the stored keys, and yields to the user's.
    captured.actions?.forEach(apply);
    if (captured.hinges) this.step.resume?.(captured.hinges);
    this.#actions.splice(0).forEach(apply);
    const frame = this.sinks.reduce((frame, sink) => sink.prepare?.(frame) ?? frame, captured);
    const result = this.step.read(frame);
    const isProvisional = this.#owesRows = this.step.finish !== undefined;
    for (const sink of this.sinks) {
      if (sink.onFrame) await sink.onFrame(frame, result, isProvisional);
      if (!isProvisional) sink.onRow?.(result);
    }
    return { frame, result };
  }

  /** Hands on the rows that had to wait for the last frame. Safe to call twice. */
  async finish(): Promise<void> {
    for (const _ of await this.finishing());
  }

  /** The same, a row at each step. */
  async finishing(): Promise<Iterable<void>> {
    if (!this.#owesRows) return [];
    this.#owesRows = false;
    return Iterator.from(await this.step.finish!())
      .map((result) => this.sinks.forEach((sink) => sink.onRow?.(result)));
  }

  /** Forgets all earlier frames. */
  restart(): void {
    this.step.close?.();
    this.step = this.makeStep(this.onNotice);
    this.#actions.unshift(...this.#openingActions ?? []);
    this.#owesRows = false;
  }

  [Symbol.dispose](): void {
    this.step.close?.();
  }
}
