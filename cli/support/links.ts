/** The flags for a controller and a sensor, and the sockets and ports that they open. */
import { UsageError } from "../../scripts/errors.ts";
import { counted } from "../../scripts/formats/counted.ts";
import { LiveOutput } from "../../scripts/outputs/live-output.ts";
import { realPlace } from "../../scripts/outputs/places.ts";
import type { SerialPort } from "../../scripts/sources/serial-port.ts";
import { flag, type FlagValues } from "./flags.ts";
import { announce } from "./run-loop.ts";

export const SEND_FLAGS = {
  send: flag.repeated(
    flag.text("udp://HOST:PORT|SERIAL_PORT", "Send each row at once as JSON; may be repeated"),
  ),
  sendColumns: flag.custom(
    "LIST",
    "Send only these columns, as bare numbers: such as time_s,bend_deg",
    (text) => text.split(",").map((name) => name.trim()),
  ),
  baud: flag.number("RATE", "Of the serial ports (default: 115200)", { integer: true, min: 1 }),
};

const isAddress = (target: string) => /^\w+:\/\/|^[\w.-]+:\d+$/.test(target);

/** They stay open as long as `kept`. Nothing is opened, or even loaded, unless a flag asks for it. */
export async function openLinks(
  { send, sendColumns, sensor, baud }: FlagValues<typeof SEND_FLAGS> & { sensor?: string },
  kept: AsyncDisposableStack,
): Promise<{ receivers: LiveOutput[]; sensorPort?: SerialPort }> {
  if (sendColumns && send.length === 0) throw new UsageError("--send-columns needs --send.");
  if (baud && !sensor && send.every(isAddress)) throw new UsageError("--baud needs a serial port.");
  // One port may serve both ways, under whatever name.
  const ports = new Map<string, Promise<SerialPort>>();
  const openPort = (path: string) =>
    ports.getOrInsertComputed(realPlace(path), async () => {
      const { SerialPort } = await import("../../scripts/sources/serial-port.ts");
      return kept.use(await SerialPort.open(path, { baudRate: baud, onNotice: announce }));
    });
  const openSocket = async (address: string) =>
    kept.use(await (await import("../../scripts/outputs/udp-link.ts")).openUdpLink(address));
  const receivers: LiveOutput[] = [];
  for (const target of new Set(send)) {
    receivers.push(new LiveOutput(await (isAddress(target) ? openSocket : openPort)(target)));
  }
  return { receivers, sensorPort: sensor ? await openPort(sensor) : undefined };
}

/** For the end of the run. */
export function sentLine({ link: { name }, counts: { offered, sent } }: LiveOutput): string {
  const remedy = isAddress(name) ? "" : " If it was too slow, raise --baud or use --send-columns.";
  const losses = sent < offered ? `, and lost ${offered - sent}.${remedy}` : ".";
  return `Sent ${counted(sent, "row")} to ${name}${losses}`;
}
