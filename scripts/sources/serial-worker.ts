// The thread that reads a serial port, so that bytes get their time even while a frame is measured.

import { closeSync, readSync } from "node:fs";
import { threadFor } from "../worker.ts";
import { hostTimeS } from "./host-clock.ts";
import { openDescriptor, wouldWait } from "./serial-device.ts";

/** One port to read, until it goes away or the caller sets `stop` to 1. */
type SerialJob = { path: string; stop: Int32Array };

/** Bytes that came together. */
export interface Burst {
  bytes: Uint8Array;
  /** By `hostTimeS`. */
  arrivedS: number;
}

/** USB itself asks a board for news once in this time. */
const POLL_MS = 1;
/** More than a port's own buffer holds. */
const BUFFER_BYTES = 2 ** 16;

export const serialThread = threadFor<SerialJob, void, Burst>(import.meta.url, (job, report) => {
  using parts = new DisposableStack();
  const descriptor = parts.adopt(openDescriptor(job.path), closeSync);
  const buffer = new Uint8Array(BUFFER_BYTES);
  while (Atomics.wait(job.stop, 0, 0, POLL_MS) === "timed-out") {
    try {
      const count = readSync(descriptor, buffer);
      if (count === 0) return;
      report({ bytes: buffer.slice(0, count), arrivedS: hostTimeS() });
    } catch (error) {
      if (!wouldWait(error)) throw error;
    }
  }
});
