/** Standard output for data; standard error for notices and one line of status. */
import { fstatSync, ftruncateSync } from "node:fs";
import { ifPossible } from "../../scripts/errors.ts";
import { fileError } from "../../scripts/formats/file-error.ts";
import { writeAll } from "../../scripts/outputs/write-all.ts";
import { ADDRESS, shownAddress } from "../../scripts/sources/address.ts";

const CLEAR_LINE = "\r\x1b[K";
const IS_TO_FILE = ifPossible(() => fstatSync(1).isFile());
/** One that is given in the wrong place would be quoted whole, with its password. */
const ADDRESSES = Deno.args.flatMap((word) => ADDRESS.exec(word) ?? []);
let statusLine = "";

/** Ends the command with this code, as no failure. Its message, if any, is said as it is. */
export class Exit extends Error {
  constructor(readonly code: number, message = "") {
    super(message);
  }
}

/** Writes to standard output at once, adding no line end. */
export function writeOut(data: string | Uint8Array): void {
  const sharesScreen = statusLine !== "" && Deno.stdout.isTerminal();
  if (sharesScreen) writeError(CLEAR_LINE);
  // Of standard output, Deno does not tell how much a failed write has left there.
  const size = IS_TO_FILE ? fstatSync(1).size : undefined;
  try {
    writeAll(Deno.stdout, data);
  } catch (error) {
    if (size !== undefined) ifPossible(() => ftruncateSync(1, size));
    // The reader has left, as `head` does.
    if (error instanceof Deno.errors.BrokenPipe) throw new Exit(0);
    throw fileError(error, "to standard output", "write");
  }
  if (sharesScreen) writeError(statusLine);
}

/** Tells the user something on standard error. Fits any `onNotice` option. */
export function notice(message: string): void {
  for (const address of ADDRESSES) message = message.replaceAll(address, shownAddress);
  writeError(`${statusLine && CLEAR_LINE}${printable(message)}\n${statusLine}`);
}

/** Replaces the line of status, on a terminal only. Empty text removes it. */
export function showStatus(text: string): void {
  if (text === statusLine || !Deno.stderr.isTerminal()) return;
  const columns = ifPossible(() => Deno.consoleSize().columns) || 80;
  statusLine = printable(text).replaceAll("\n", " ").slice(0, columns - 1);
  writeError(CLEAR_LINE + statusLine);
}

/** A file's name must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

/** If that fails, nobody is left to tell, and the work itself can go on. */
function writeError(text: string): void {
  ifPossible(() => writeAll(Deno.stderr, text));
}
