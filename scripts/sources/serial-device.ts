// Opens a serial port. The npm bindings do not run under Deno, so the system's `stty` sets it up.

import { closeSync, constants, openSync } from "node:fs";
import { GoniotagError, UsageError } from "../errors.ts";
import { option } from "../option-name.ts";

const IS_LINUX = Deno.build.os === "linux";
const WHERE_TO_LOOK = IS_LINUX ? "/dev/ttyACM* or /dev/ttyUSB*" : "/dev/cu.*";
const MISSING = `was not found. Plug the board in, and look for it among ${WHERE_TO_LOOK}.`;
const BUSY = "is busy. Close the other program that uses it, such as a serial monitor.";
const FORBIDDEN = "cannot be opened: permission denied. " +
  (IS_LINUX
    ? "Join its group (sudo usermod -aG dialout $USER), then log in again."
    : "Check who owns it.");
const NO_PORT = `is not a serial port. Name the board's device, such as ${WHERE_TO_LOOK}.`;

const PROBLEMS: Record<string, string> = {
  ENOENT: MISSING,
  ENXIO: MISSING,
  ENODEV: MISSING,
  EBUSY: BUSY,
  EACCES: FORBIDDEN,
  EPERM: FORBIDDEN,
};

/** Eight bits, no parity and one stop bit, as boards use; bytes pass unchanged and unthrottled. */
const LINE_SETTINGS = "raw -echo cread cs8 -parenb -cstopb -crtscts min 1 time 0".split(" ");

/** A descriptor on which nothing waits, and whose hanging up sends this process no signal. */
export function openDescriptor(path: string): number {
  return openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
}

/** Whether a read or a write failed only because it would have had to wait. */
export function wouldWait(error: unknown): boolean {
  return (error as { code?: string }).code === "EAGAIN" || (error as Error).name === "WouldBlock";
}

/** Opens, locks and sets up a port, and gives its descriptor. `parts` closes it. */
export async function openSerialDevice(
  path: string,
  baudRate: number,
  parts: DisposableStack,
): Promise<number> {
  const refusal = (problem: string) => new GoniotagError(`The port ${path} ${problem}`);
  if (Deno.build.os === "windows") throw refusal("cannot be used: ports need Linux or macOS.");
  let descriptor: number;
  try {
    if (!Deno.statSync(path).isCharDevice) throw refusal(NO_PORT);
    descriptor = parts.adopt(openDescriptor(path), closeSync);
    // Without `clocal`, the next opening would wait for a modem's carrier.
    if (!await stty(path, ["clocal"])) throw refusal(NO_PORT);
    if (!parts.use(Deno.openSync(path, { write: true })).tryLockSync(true)) throw refusal(BUSY);
  } catch (error) {
    if (error instanceof GoniotagError || error instanceof Deno.errors.NotCapable) throw error;
    const { code = "", message } = error as Error & { code?: string };
    throw refusal(PROBLEMS[code] ?? `cannot be opened (${message}). Plug the board in again.`);
  }
  if (await stty(path, [`${baudRate}`, ...LINE_SETTINGS])) return descriptor;
  throw new UsageError(
    `The port ${path} cannot be set to ${baudRate} baud. ` +
      `Give ${option("baudRate")} a standard rate, such as 9600 or 115200.`,
  );
}

async function stty(path: string, settings: string[]): Promise<boolean> {
  const args = [IS_LINUX ? "-F" : "-f", path, ...settings];
  return (await new Deno.Command("stty", { args, stdin: "null" }).output()).success;
}
