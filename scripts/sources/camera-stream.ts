// The ffmpeg process that holds a camera, and a watch on it: any end of its stream is a failure.

import { GoniotagError } from "../errors.ts";
import { Ffmpeg, withTrueTiming } from "./ffmpeg.ts";
import { Decoding, type Packet, PACKET_OUTPUT } from "./packet-reader.ts";

/** How ffmpeg reaches one camera, whether plugged in or on the network. */
export interface CameraLink {
  name: string;
  /** The rate that is asked for, if one can be. */
  fps?: number;
  /** Each is tried if ffmpeg refuses the one before. */
  attempts: Attempt[];
  /** What to do about a stall. */
  stallRemedy: string;
  /** What follows "Camera X" in a message, once ffmpeg has ended by itself. */
  problem(log: string, hasStarted: boolean): string;
}

export interface Attempt {
  /** Frames of `mjpeg` are passed on as they are, for the core to decode. */
  format: string;
  input: string[];
  /** To come before the usual filters. */
  filters?: string[];
  /** In place of `PACKET_OUTPUT`. */
  output?: string[];
}

const REFUSAL = /Could not set video options|not on whitelist|Invalid data found/;
/** Frames that come while ffmpeg studies the stream would arrive late. */
const NO_PROBING = ["-probesize", "32", "-analyzeduration", "0"];
/** A camera takes longer over its first frame, while it wakes and sets its exposure. */
const WAKING_S = 4;

export class CameraStream extends Decoding {
  /** The packet with which it started. */
  first: Packet | null = null;

  private constructor(private link: CameraLink, readonly format: string, args: string[]) {
    super(new Ffmpeg(args, "reader"));
  }

  /** Waits for the first frame. */
  static async start(link: CameraLink, color: boolean, patienceS: number): Promise<CameraStream> {
    const scale = `scale=out_range=full,format=yuvj422p${color ? "" : ",extractplanes=y"}`;
    for (let tried = 1;; tried++) {
      const { format, input, filters = [], output = PACKET_OUTPUT } = link.attempts[tried - 1];
      const { stream, error, log = "" } = await withTrueTiming(async (timing) => {
        const codec = format === "mjpeg"
          ? ["copy"]
          : ["rawvideo", ...timing, "-vf", [...filters, scale].join(), "-threads", "1"];
        const args = [...NO_PROBING, ...input, "-map", "0:V:0", "-c:v", ...codec, ...output];
        const stream = new CameraStream(link, format, args);
        try {
          stream.first = await stream.read(patienceS + WAKING_S);
          return { stream };
        } catch (error) {
          await stream.close();
          return { error, log: stream.ffmpeg.log };
        }
      });
      if (stream) return stream;
      if (tried === link.attempts.length || !REFUSAL.test(log)) throw error;
    }
  }

  /** The next packet, or null after `close`. ffmpeg has gone by the time this throws. */
  async read(patienceS: number): Promise<Packet | null> {
    let stalled = false;
    const timer = setTimeout(() => {
      stalled = true;
      this.ffmpeg.stop();
    }, patienceS * 1000);
    const packet = await this.reader.read().finally(() => clearTimeout(timer));
    if (packet && !stalled) return packet;
    const { stopped, log } = await this.ffmpeg.ended;
    if (stopped && !stalled) return null;
    const problem = stalled
      ? `has stalled: it sent no frame for ${patienceS} s. ${this.link.stallRemedy}`
      : this.link.problem(log, this.first !== null);
    throw new GoniotagError(`Camera ${this.link.name} ${problem}`);
  }
}
