import type { Frame, FrameSource } from "../sources/frame.ts";
import type { Recording } from "../recording/open-recording.ts";
import {
  asExcluded,
  checkPart,
  emptyPartError,
  type PartOptions,
  placeIn,
  rangeOfPart,
} from "../sources/part.ts";
import { startingAt } from "./frames-from.ts";
import { isRecording } from "./open-source.ts";

/** A frame to show. */
export interface Cue {
  /** With its index and time in the source. */
  frame: Frame;
  /**
   * The same frame for the outputs, where indices and times run on from lap to lap. Left out if the
   * user moved here, and it is not the one that the outputs are waiting for.
   */
  inOrder?: Frame;
  /** Whether it is the first of a further lap. */
  startsLap?: boolean;
}

/** Which frame of a source's part comes next. In a recording, the user may move it anywhere there. */
export class Playhead {
  /** The source, if it can be moved about in. */
  readonly recording?: Recording;
  /** Of a recording's part: its first frame, and the one after its last. */
  readonly first: number = 0;
  readonly #end: number = Infinity;
  /** Whether the outputs get the frames that a jump forward passes over. */
  skipsNothing = false;
  /** Whether the user has asked for a frame and is waiting for it. */
  moved = false;
  #frames: AsyncGenerator<Frame, void>;
  /** The next frame to show. */
  #position: number;
  /** The next frame that the outputs have not had. */
  #frontier: number;
  #lap = 0;
  #lastTimesS = [0, 0];

  constructor(private source: FrameSource, private options: PartOptions & { loop?: boolean } = {}) {
    checkPart(options);
    if (isRecording(source)) {
      this.recording = source;
      [this.first, this.#end] = rangeOfPart(options, source.entries.map(({ timeS }) => timeS));
    }
    this.#position = this.#frontier = this.first;
    this.#frames = this.#partsFrames();
  }

  /** When the next frame is due: a guess for a video, and undefined if there is known to be none. */
  get upcomingTimeS(): number | undefined {
    const [beforeS, lastS] = this.#lastTimesS;
    if (!this.recording) return 2 * lastS - beforeS;
    if (this.#position < this.#end) return this.recording.entries[this.#position].timeS;
    return this.options.loop ? this.#firstS + this.#lapS : undefined;
  }

  seek(index: number): void {
    if (!this.recording || !Number.isFinite(index)) return;
    this.#position = Math.max(this.first, Math.min(Math.round(index), this.#end - 1));
    this.moved = true;
  }

  /** Moves by some frames from the one on show. Any source but a recording moves on by one. */
  step(count: number): void {
    if (this.recording) this.seek(this.#position + count - (this.moved ? 0 : 1));
    else this.moved = true;
  }

  /** Null at the end. */
  async next(): Promise<Cue | null> {
    const { recording } = this, isAtEnd = this.#position >= this.#end;
    if (recording && this.options.loop && isAtEnd && this.#frontier > this.first) {
      await this.#frames.return();
      recording.seek(this.first);
      this.#frames = this.#partsFrames();
      this.#position = this.#frontier = this.first;
      this.#lap++;
    }
    // The position changes before any waiting, during which the user may move it again.
    const index = this.#position;
    const catchingUp = this.skipsNothing && index > this.#frontier;
    if (!catchingUp) [this.#position, this.moved] = [index + 1, false];
    if (recording && !catchingUp && index !== this.#frontier) {
      if (index >= this.#end) return null;
      return { frame: this.#unlessExcluded(await recording.frameAt(index)) };
    }
    this.#frontier++;
    const { done, value: frame } = await this.#frames.next();
    if (done) return null;
    this.#lastTimesS = [index === 0 ? frame.timeS : this.#lastTimesS[1], frame.timeS];
    if (!recording || this.#lap === 0) return { frame, inOrder: frame };
    const timeS = frame.timeS + this.#lap * this.#lapS;
    const inOrder = { ...frame, index: index + this.#lap * (this.#end - this.first), timeS };
    return { frame, inOrder, startsLap: index === this.first };
  }

  async *#partsFrames(): AsyncGenerator<Frame, void> {
    // Past the end, the last frame tells where that is.
    const first = Math.min(this.first, (this.recording?.frameCount ?? 1) - 1);
    let isEmpty = true, lastS: number | undefined;
    for await (const frame of first > 0 ? startingAt(this.source, first) : this.source) {
      const place = placeIn(this.options, lastS = frame.timeS);
      if (place === "after") break;
      if (place === "before") continue;
      isEmpty = false;
      yield this.#unlessExcluded(frame);
    }
    if (isEmpty && lastS !== undefined) throw emptyPartError(this.source.name, lastS);
  }

  #unlessExcluded(frame: Frame): Frame {
    return placeIn(this.options, frame.timeS) === "excluded" ? asExcluded(frame) : frame;
  }

  get #firstS(): number {
    return this.recording?.entries[this.first]?.timeS ?? 0;
  }

  /** From one lap's first frame to the next one's: its length and one mean interval. */
  get #lapS(): number {
    const count = this.#end - this.first,
      lastS = this.recording?.entries[this.#end - 1]?.timeS ?? 0;
    return (lastS - this.#firstS) * count / (count - 1) || 1;
  }
}
