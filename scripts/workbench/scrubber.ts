/** Any frame of a video, a recording or some pictures, at once if it is near the last. */
import { openRecording } from "../recording/open-recording.ts";
import { findRecordingTable } from "../sources/find-recording.ts";
import type { Frame } from "../sources/frame.ts";
import { contentsOf, type InputOptions } from "../sources/open-input.ts";
import { openPictures } from "../sources/pictures.ts";
import { type Seekable, seekableVideo } from "../sources/seek-video.ts";

/** Some 30 frames of 1080p. */
const KEPT_PIXELS = 2 ** 26;
/** Of a video: so many frames are sooner read than sought, and are read before one stepped back to. */
const NEAR_FRAMES = 12;

export class Scrubber {
  readonly timesS: number[];
  readonly #kept = new Map<number, Frame>();
  #frames?: AsyncGenerator<Frame, void>;
  #next = Infinity;

  private constructor(private footage: Seekable, private nearFrames: number) {
    this.timesS = footage.timesS;
  }

  static async open(path: string, timing: InputOptions): Promise<Scrubber> {
    const options = { ...timing, color: true };
    if (await findRecordingTable(path)) {
      const { entries, frameAt } = await openRecording(path, options);
      const from = async function* (first: number) {
        yield await frameAt(first);
      };
      return new Scrubber({ timesS: entries.map(({ timeS }) => timeS), from }, 0);
    }
    const { video, names } = await contentsOf(path, options);
    if (video) return new Scrubber(await seekableVideo(path, options, video), NEAR_FRAMES);
    await using pictures = await openPictures(path, options, names);
    return new Scrubber(pictures, 0);
  }

  /** One call at a time. */
  async frameAt(index: number): Promise<Frame> {
    const kept = this.#kept;
    if (!kept.has(index) && index >= this.#next && index <= this.#next + this.nearFrames) {
      await this.#readTo(index);
    }
    if (!kept.has(index)) {
      await this.close();
      this.#frames = this.footage.from(
        Math.max(0, index - (kept.has(index + 1) ? this.nearFrames : 0)),
      );
      await this.#readTo(index);
    }
    return kept.get(index) ??
      { index, timeS: this.timesS[index], picture: null, fault: "damaged-frame" };
  }

  async close(): Promise<void> {
    await this.#frames?.return();
  }

  async #readTo(index: number): Promise<void> {
    for (let frame; (frame = (await this.#frames?.next())?.value);) {
      this.#next = frame.index + 1;
      this.#kept.delete(frame.index);
      this.#kept.set(frame.index, frame);
      const room = Math.max(2, KEPT_PIXELS / (frame.picture?.luma.length ?? 1));
      if (this.#kept.size > room) this.#kept.delete(this.#kept.keys().next().value!);
      if (frame.index >= index) return;
    }
  }
}
