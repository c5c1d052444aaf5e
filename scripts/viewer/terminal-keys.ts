// Single key presses from the terminal, named as a browser names them.

import process from "node:process";
import { ifPossible } from "../errors.ts";

const KEY_NAMES: Record<string, string> = {
  "\x7f": "Backspace",
  "\b": "Backspace",
  "\r": "Enter",
  "\n": "Enter",
  " ": "Space",
  "\x03": "Interrupt",
};

/** Those that buttons have, by what follows `ESC [` or `ESC O`. */
const SEQUENCE_NAMES: Record<string, string> = {
  C: "ArrowRight",
  D: "ArrowLeft",
  H: "Home",
  "1~": "Home",
};

/** The keys in a piece of terminal input. Unknown sequences are dropped whole, not read as letters. */
export function parseKeys(input: string): string[] {
  // deno-lint-ignore no-control-regex
  const presses = input.matchAll(/\x1b(?:\[([0-?]*[ -/]*[@-~]?)|O(.)|.?)|(.)/gsu);
  return [...presses].flatMap(([, sequence, shortSequence, character]) => {
    if (character !== undefined) return KEY_NAMES[character] ?? character.toLowerCase();
    return SEQUENCE_NAMES[sequence ?? shortSequence] ?? [];
  });
}

/**
 * Calls `onKey` at each key press, and returns the function that stops and restores the terminal.
 * Returns undefined if there is no terminal to read. Ctrl-C stays a signal, except on Windows,
 * where it arrives as `Interrupt`.
 */
export function listenToKeys(onKey: (key: string) => void): (() => void) | undefined {
  if (!Deno.stdin.isTerminal() || !isInForeground()) return undefined;
  const hasSignals = Deno.build.os !== "windows";
  const onInput = (bytes: Uint8Array) => parseKeys(new TextDecoder().decode(bytes)).forEach(onKey);
  const takeTerminal = () => Deno.stdin.setRaw(true, { cbreak: hasSignals });
  // After Ctrl-Z and `fg` the shell has put its own mode back. A terminal that closes sends the
  // same signal, and then has no mode to set or to restore.
  const onContinue = () => isInForeground() && ifPossible(takeTerminal);
  const onHangUp = () => {};

  const stop = () => {
    globalThis.removeEventListener("unload", stop);
    if (hasSignals) Deno.removeSignalListener("SIGCONT", onContinue);
    process.stdin.off("data", onInput).off("error", onHangUp).pause();
    if (isInForeground()) ifPossible(() => Deno.stdin.setRaw(false));
  };

  takeTerminal();
  process.stdin.on("data", onInput).on("error", onHangUp).resume();
  if (hasSignals) Deno.addSignalListener("SIGCONT", onContinue);
  globalThis.addEventListener("unload", stop);
  return stop;
}

/** A background job (`&`, `timeout`) that touches the terminal is stopped by the system. */
function isInForeground(): boolean {
  if (Deno.build.os === "windows") return true;
  try {
    if (Deno.build.os === "linux") {
      const status = Deno.readTextFileSync("/proc/self/stat");
      const [, , group, , , foregroundGroup] = status.slice(status.lastIndexOf(")") + 2).split(" ");
      return group === foregroundGroup || foregroundGroup === "-1";
    }
    const ps = new Deno.Command("ps", { args: ["-o", "stat=", "-p", String(Deno.pid)] });
    return new TextDecoder().decode(ps.outputSync().stdout).includes("+");
  } catch {
    return false;
  }
}
