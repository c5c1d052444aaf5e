// Opens a serial port. The system's `stty` sets it up, since npm's `serialport` opens a port under
// Deno but can neither read nor write it.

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
const LINE_SETTINGS = "raw -echo clocal cread cs8 -parenb -cstopb -crtscts min 1 time 0".split(" ");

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
    // Without `clocal`, which only Linux sets by itself, the next opening waits for a modem's carrier.
    if (!IS_LINUX) await stty(path, ["clocal", "-echo"]);
    const file = parts.use(Deno.openSync(path, { write: true }));
    if (!file.isTerminal()) throw refusal(NO_PORT);
    if (!file.tryLockSync(true)) throw refusal(BUSY);
    // Until now the board's lines are echoed back to it, so this does not wait for `stty` to start.
    file.setRaw(true);
  } catch (error) {
    if (error instanceof GoniotagError || error instanceof Deno.errors.NotCapable) throw error;
    const { code = "", message } = error as Error & { code?: string };
    throw refusal(PROBLEMS[code] ?? `cannot be opened (${message}). Plug the board in again.`);
  }
  if (await stty(path, [`${baudRate}`, ...LINE_SETTINGS])) return descriptor;
  throw new UsageError(
    `The port ${path} cannot be set to ${baudRate} baud. Give the board's program and ` +
      `${option("baudRate")} a standard rate, such as 115200 or 230400.`,
  );
}

async function stty(path: string, settings: string[]): Promise<boolean> {
  const args = [IS_LINUX ? "-F" : "-f", path, ...settings];
  return (await new Deno.Command("stty", { args, stdin: "null" }).output()).success;
}
