import type { Frame, FrameSource } from "../sources/frame.ts";
import type { Recording } from "../recording/open-recording.ts";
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
}

/** Which frame of a source comes next. In a recording, the user may move it anywhere. */
export class Playhead {
  /** The source, if it can be moved about in. */
  readonly recording?: Recording;
  /** Whether the outputs get the frames that a jump forward passes over. */
  skipsNothing = false;
  /** Whether the user has asked for a frame and is waiting for it. */
  moved = false;
  readonly #loop: boolean;
  #frames: AsyncIterator<Frame>;
  /** The next frame to show. */
  #position = 0;
  /** The next frame that the outputs have not had. */
  #frontier = 0;
  #lap = 0;
  #lastTimesS = [0, 0];

  constructor(source: FrameSource, { loop = false }: { loop?: boolean } = {}) {
    this.recording = isRecording(source) ? source : undefined;
    this.#loop = loop;
    this.#frames = source[Symbol.asyncIterator]();
  }

  /** When the next frame is due: a guess for a video, and undefined if there is known to be none. */
  get upcomingTimeS(): number | undefined {
    const [beforeS, lastS] = this.#lastTimesS;
    if (!this.recording) return 2 * lastS - beforeS;
    return this.recording.entries[this.#position]?.timeS ?? (this.#loop ? this.#lapS : undefined);
  }

  seek(index: number): void {
    if (!this.recording || !Number.isFinite(index)) return;
    this.#position = Math.max(0, Math.min(Math.round(index), this.recording.frameCount - 1));
    this.moved = true;
  }

  /** Moves by some frames from the one on show. Any source but a recording moves on by one. */
  step(count: number): void {
    if (this.recording) this.seek(this.#position + count - (this.moved ? 0 : 1));
    else this.moved = true;
  }

  /** Null at the end. */
  async next(): Promise<Cue | null> {
    const { recording } = this;
    if (recording && this.#loop && this.#position >= recording.frameCount) {
      await this.#frames.return?.();
      recording.seek(0);
      this.#frames = recording[Symbol.asyncIterator]();
      this.#frontier = 0;
      this.#position = 0;
      this.#lap++;
    }
    // The position changes before any waiting, during which the user may move it again.
    const index = this.#position;
    const catchingUp = this.skipsNothing && index > this.#frontier;
    if (!catchingUp) [this.#position, this.moved] = [index + 1, false];
    if (recording && !catchingUp && index !== this.#frontier) {
      return index < recording.frameCount ? { frame: await recording.frameAt(index) } : null;
    }
    this.#frontier++;
    const { done, value: frame } = await this.#frames.next();
    if (done) return null;
    this.#lastTimesS = [this.#lastTimesS[1], frame.timeS];
    if (!recording || this.#lap === 0) return { frame, inOrder: frame };
    const timeS = frame.timeS + this.#lap * this.#lapS;
    return {
      frame,
      inOrder: { ...frame, index: frame.index + this.#lap * recording.frameCount, timeS },
    };
  }

  /** From one lap's first frame to the next one's: its length and one mean interval. */
  get #lapS(): number {
    const entries = this.recording?.entries ?? [];
    return (entries.at(-1)?.timeS ?? 0) * entries.length / (entries.length - 1) || 1;
  }
}
