// The ffmpeg process that holds a camera, and a watch on it: any end of its stream is a failure.

import { GoniotagError } from "../errors.ts";
import { option } from "../option-name.ts";
import { cameraProblem } from "./camera-problem.ts";
import { Ffmpeg, firstError } from "./ffmpeg.ts";
import { Decoding, type Packet, PACKET_OUTPUT } from "./packet-reader.ts";

export class CameraStream extends Decoding {
  #hasStarted = false;

  /** `args` are ffmpeg's, up to the output's format. */
  constructor(private name: string, args: string[]) {
    super(new Ffmpeg([...args, ...PACKET_OUTPUT], "reader"));
  }

  /** The next packet, or null after `close`. ffmpeg has gone by the time this throws. */
  async read(patienceS: number): Promise<Packet | null> {
    let stalled = false;
    const timer = setTimeout(() => {
      stalled = true;
      this.ffmpeg.stop();
    }, patienceS * 1000);
    const packet = await this.reader.read().finally(() => clearTimeout(timer));
    if (packet && !stalled) {
      this.#hasStarted = true;
      return packet;
    }
    const { stopped, log } = await this.ffmpeg.ended;
    if (stopped && !stalled) return null;
    throw new GoniotagError(`Camera ${this.name} ${this.#problem(log, stalled && patienceS)}`);
  }

  #problem(log: string, stalledS: number | false): string {
    if (stalledS) {
      return `has stalled: it sent no frame for ${stalledS} s. Unplug it and plug it in again, ` +
        `without a hub if you can, or try a smaller ${option("size")}.`;
    }
    return cameraProblem(log) ??
      (this.#hasStarted
        ? `stopped sending frames (${firstError(log)}). Check its cable, and start again.`
        : `cannot be opened (${firstError(log)}). See what it offers with ` +
          `${option("listCameras")}.`);
  }
}
