import { writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { openSerialDevice, wouldWait } from "./serial-device.ts";
import { type Burst, serialThread } from "./serial-worker.ts";

/** What most boards' examples use. */
export const DEFAULT_BAUD_RATE = 115_200;

/** Eight, with a start bit and a stop bit. */
const BITS_PER_BYTE = 10;
const REOPEN_MS = 500;
/** How soon a write is tried again, while the board takes nothing. */
const RETRY_MS = 5;

/**
 * A microcontroller's port, for reading and writing. Nothing waits for the board. If it is unplugged,
 * that is told, and the port opens again when it is back.
 */
export class SerialPort implements AsyncDisposable {
  /** What nobody listens to is read all the same, or a board that prints would come to a halt. */
  onBurst?: (burst: Burst) => void;
  readonly #thread = serialThread();
  readonly #stop = new Int32Array(new SharedArrayBuffer(4));
  #device = new DisposableStack();
  /** None while the board is away. */
  #descriptor?: number;
  #reading?: Promise<void>;

  private constructor(
    readonly name: string,
    readonly baudRate: number,
    private onNotice?: (message: string) => void,
  ) {}

  /** Refuses a port that is missing, busy or forbidden. */
  static async open(
    path: string,
    options: { baudRate?: number; onNotice?: (message: string) => void } = {},
  ): Promise<SerialPort> {
    const port = new SerialPort(path, options.baudRate ?? DEFAULT_BAUD_RATE, options.onNotice);
    await port.#connect();
    port.#reading = port.#read();
    return port;
  }

  /** Resolves when the text has had time to cross the wire, so that none queues. False if lost. */
  async send(text: string): Promise<boolean> {
    const bytes = new TextEncoder().encode(text), descriptor = this.#descriptor;
    for (let done = 0; done < bytes.length;) {
      if (descriptor === undefined || descriptor !== this.#descriptor) return false;
      try {
        done += writeSync(descriptor, bytes.subarray(done));
      } catch (error) {
        if (!wouldWait(error)) return false;
        await sleep(RETRY_MS);
      }
    }
    await sleep(1000 * bytes.length * BITS_PER_BYTE / this.baudRate);
    return true;
  }

  /** Safe to call twice. */
  async close(): Promise<void> {
    Atomics.store(this.#stop, 0, 1);
    await this.#reading;
    this.#thread.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  get #isClosed(): boolean {
    return Atomics.load(this.#stop, 0) === 1;
  }

  async #connect(): Promise<void> {
    using parts = new DisposableStack();
    this.#descriptor = await openSerialDevice(this.name, this.baudRate, parts);
    this.#device = parts.move();
  }

  async #read(): Promise<void> {
    const job = { path: this.name, stop: this.#stop };
    const onProgress = (burst: Burst) => this.onBurst?.(burst);
    while (this.#descriptor !== undefined) {
      // However reading ends, the port is of no more use.
      await this.#thread.call(job, { onProgress }).catch(() => {});
      this.#descriptor = undefined;
      this.#device.dispose();
      if (this.#isClosed) return;
      this.onNotice?.(
        `The port ${this.name} was unplugged or lost power. Measuring goes on; check its cable.`,
      );
      while (this.#descriptor === undefined && !this.#isClosed) {
        await sleep(REOPEN_MS);
        await this.#connect().then(
          () => this.onNotice?.(`The port ${this.name} is back.`),
          () => {},
        );
      }
    }
  }
}
