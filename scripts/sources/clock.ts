// The true times of an input whose own are wrong or missing.

import { GoniotagError, UsageError } from "../errors.ts";
import { option } from "../option-name.ts";

/** What is known of an input's true times. Either replaces the times that it stores. */
export interface TimingOptions {
  /** The rate at which it was filmed, where it plays slower or faster or has no times. */
  filmedFps?: number;
  /** A file with each frame's time: a table, a bare list, or one in "timecode format v2". */
  timestamps?: string;
}

/** A frame's true time, from its index and the time that the input gives it. */
export type Clock = (index: number, ownTimeS: number) => number;

/** Gives a notice, after the input's name. */
export type Tell = (text: string) => void;

export const shown = (fps: number) => `${Number(fps.toPrecision(4))} fps`;

export const stepsOf = (all: number[]) => all.slice(1).map((value, at) => value - all[at]);

/** Whether the options give the times in any way. */
export function isTimed({ fps, filmedFps, timestamps }: TimingOptions & { fps?: number }): boolean {
  return (fps ?? filmedFps ?? timestamps) !== undefined;
}

/** Refuses a rate that is not a number above zero, and two answers to one question. */
export function checkTiming(
  { fps, filmedFps, timestamps }: TimingOptions & { fps?: number },
): void {
  for (const rate of [fps, filmedFps]) {
    if (rate === undefined || (Number.isFinite(rate) && rate > 0)) continue;
    throw new UsageError(
      `The frame rate must be a number above zero, such as 30, and not ${rate}.`,
    );
  }
  const given = Object.entries({ fps, filmedFps, timestamps }).filter(([, is]) => is !== undefined);
  if (given.length < 2) return;
  const [first, second] = given.map(([name]) => option(name));
  throw new UsageError(`${first} and ${second} both set the times. Give one of them.`);
}

/** The clock that the options ask for, if any, for an input of so many frames. */
export async function givenClock(
  input: string,
  frameCount: number,
  options: TimingOptions & { onNotice?: (message: string) => void },
): Promise<Clock | undefined> {
  const { filmedFps, timestamps, onNotice } = options;
  if (timestamps === undefined) return filmedFps ? (index) => index / filmedFps : undefined;
  const timesS = await (await import("./read-timestamps.ts")).readTimestamps(timestamps, onNotice);
  if (timesS.length === frameCount) return (index) => timesS[index];
  throw new GoniotagError(
    `${timestamps} has ${timesS.length} times, but ${input} has ${frameCount} frames. ` +
      "Give one time for each frame; if either was trimmed, use the originals.",
  );
}
