/** The flags for a controller and a sensor, and the sockets and ports that they open. */
import { UsageError } from "../../scripts/errors.ts";
import { counted } from "../../scripts/formats/counted.ts";
import { lineFormat, type Link, LiveOutput } from "../../scripts/outputs/live-output.ts";
import { realPlace } from "../../scripts/outputs/places.ts";
import type { Cell } from "../../scripts/outputs/write-table.ts";
import type { Loop } from "../../scripts/run/loop.ts";
import type { Frame } from "../../scripts/sources/frame.ts";
import type { SerialPort } from "../../scripts/sources/serial-port.ts";
import { flag, type FlagValues } from "./flags.ts";
import { announce } from "./run-loop.ts";

export const SEND_FLAGS = {
  send: flag.list("udp://HOST:PORT|SERIAL_PORT", "Send each row at once as JSON; may be repeated"),
  sendColumns: flag.custom(
    "LIST",
    "Send only these columns, as bare numbers: such as time_s,bend_deg",
    (text) => text.split(",").map((name) => name.trim()),
  ),
  baud: flag.number("RATE", "Of the serial ports (default: 115200)", { integer: true, min: 1 }),
};

type LinkFlags = FlagValues<typeof SEND_FLAGS> & { sensor?: string };

const isAddress = (target: string) => /^\w+:\/\/|^[\w.-]+:\d+$/.test(target);

/** Nothing is opened, or even loaded, unless a flag asks for it. */
export class Links implements AsyncDisposable {
  /** The port that `--sensor` names. */
  sensorPort?: SerialPort;
  readonly #parts = new AsyncDisposableStack();
  readonly #ports = new Map<string, SerialPort>();
  readonly #outputs: LiveOutput[] = [];

  private constructor(private flags: LinkFlags) {}

  static async open(flags: LinkFlags): Promise<Links> {
    const { send, sendColumns, sensor, baud } = flags;
    if (sendColumns && send.length === 0) throw new UsageError("--send-columns needs --send.");
    if (baud && !sensor && send.every(isAddress)) {
      throw new UsageError("--baud needs a serial port.");
    }
    const links = new Links(flags);
    try {
      for (const target of new Set(send)) {
        links.#outputs.push(new LiveOutput(await links.#link(target)));
      }
      if (sensor) links.sensorPort = await links.#port(sensor);
      return links;
    } catch (error) {
      await links[Symbol.asyncDispose]();
      throw error;
    }
  }

  /** Sends the loop's rows. Call it before adding other sinks, so that they wait for none. */
  sendFrom<Result>(
    loop: Loop<Result>,
    columns: readonly string[],
    rowsOf: (result: Result, frame: Frame) => Readonly<Record<string, Cell>>[],
  ): void {
    const format = lineFormat(columns, this.flags.sendColumns);
    if (this.#outputs.length === 0) return;
    loop.addSink({
      onFrame: (frame, result) => {
        const lines = rowsOf(result, frame).map(format);
        for (const output of this.#outputs) output.offer(lines);
      },
      close: async () => void await Promise.all(this.#outputs.map((output) => output.finish())),
    });
  }

  /** For the end of the run. */
  summary(): string[] {
    return this.#outputs.map(({ link: { name }, counts: { offered, sent } }) => {
      const remedy = isAddress(name)
        ? ""
        : " If it was too slow, raise --baud or use --send-columns.";
      const losses = sent < offered ? `, and lost ${offered - sent}.${remedy}` : ".";
      return `Sent ${counted(sent, "row")} to ${name}${losses}`;
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#parts.disposeAsync();
  }

  async #link(target: string): Promise<Link> {
    if (!isAddress(target)) return await this.#port(target);
    const { openUdpLink } = await import("../../scripts/outputs/udp-link.ts");
    return this.#parts.use(await openUdpLink(target));
  }

  /** One port may serve both ways, under whatever name. */
  async #port(path: string): Promise<SerialPort> {
    const { SerialPort } = await import("../../scripts/sources/serial-port.ts");
    const options = { baudRate: this.flags.baud, onNotice: announce }, place = realPlace(path);
    const port = this.#ports.get(place) ?? this.#parts.use(await SerialPort.open(path, options));
    this.#ports.set(place, port);
    return port;
  }
}
