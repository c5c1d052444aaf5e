// Marked frames are a convenience: they wait for a free thread, and give way to the originals.

import { statfsSync } from "node:fs";
import PQueue from "npm:p-queue@10.0.0";
import type { FrameSource } from "../sources/frame.ts";
import { CameraStrain } from "./camera-strain.ts";
import type { FrameJob } from "./frame-worker.ts";
import { type FrameWriters, THREAD_COUNT } from "./frame-writers.ts";

/** Behind a camera, more than this are left out, so that closing stays quick. */
const MOST_WAITING_LIVE = 60;
/** Any other source waits for them. */
const MOST_WAITING = 8;
/** The last of a disk is kept for originals. */
const RESERVED_BYTES = 100e6;

export class MarkedFrames {
  readonly #queue: PQueue;
  readonly #strain = new CameraStrain();
  #leftOut = 0;
  #reason = "to keep up with the camera";
  #failed = false;

  constructor(
    private writers: FrameWriters,
    private source: FrameSource,
    private directory: string,
    private onNotice?: (message: string) => void,
  ) {
    // Behind a camera, one thread is kept free for its originals.
    this.#queue = new PQueue({ concurrency: THREAD_COUNT - (source.kind === "camera" ? 1 : 0) });
  }

  /** Whether this frame will be written. */
  offer(job: FrameJob): boolean {
    const lacksRoom = freeBytes(this.directory) < RESERVED_BYTES;
    if (lacksRoom) this.#reason = "because the disk is nearly full";
    const isBehind = this.source.kind === "camera" && this.#queue.size >= MOST_WAITING_LIVE;
    if (lacksRoom || isBehind || this.#failed) {
      this.#leftOut++;
      return false;
    }
    const onFailure = (error: Error) => {
      this.#leftOut++;
      this.#failed = true;
      this.#reason = `after a failure (${error.message})`;
    };
    this.#queue.add(() => this.writers.write(job).catch(onFailure));
    return true;
  }

  /** Resolves when the source may go on from this frame. A camera is never held up. */
  async keepPace(timeS: number): Promise<void> {
    const { kind, droppedFrames } = this.source;
    if (kind !== "camera") return await this.#queue.onSizeLessThan(MOST_WAITING);
    if (this.#strain.isStrained(timeS, droppedFrames, performance.now() / 1000)) {
      this.#queue.pause();
    } else this.#queue.start();
  }

  async finish(): Promise<void> {
    this.#queue.concurrency = THREAD_COUNT;
    await this.#queue.start().onIdle();
    if (this.#leftOut === 0) return;
    this.onNotice?.(
      `${this.#leftOut} marked frames were left out ${this.#reason}. That cost no original and ` +
        "no reading; replay into a new recording to draw them all.",
    );
  }
}

/** Infinity where the system, or Deno's permissions, will not say. */
function freeBytes(directory: string): number {
  try {
    const { state } = Deno.permissions.querySync({ name: "sys", kind: "statfs" });
    if (state !== "granted") return Infinity;
    const { bavail, bsize, blocks } = statfsSync(directory);
    return blocks > 0 ? bavail * bsize : Infinity;
  } catch {
    return Infinity;
  }
}
