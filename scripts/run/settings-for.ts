import type { FrameSource } from "../sources/frame.ts";
import { resolveSettings } from "../angles/resolve-settings.ts";
import type { MeasureOptions, MeasureSettings } from "../angles/settings.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import type { TimingOptions } from "../sources/clock.ts";
import { isRecording } from "../sources/open-source.ts";

/** How to measure an input. */
export interface MeasureInputOptions extends MeasureOptions, TimingOptions {
  /** Starts from the defaults, and not from the settings that a recording stored. */
  ignoreStored?: boolean;
  /** Whether frames keep their colour, which takes longer. Readings are the same. */
  color?: boolean;
  /** Hears of what does not stop the work, such as a missing frame. */
  onNotice?: (message: string) => void;
}

/**
 * When the caller needs each row: `at-once` with its frame, `in-order` as soon as it is final, or
 * only `at-the-end`, which lets a file be learnt from as a whole.
 */
export type RowTiming = "at-once" | "in-order" | "at-the-end";

/** The settings for a source: the options, over what it stored if it is a recording. */
export function settingsFor(
  source: FrameSource,
  options: MeasureInputOptions,
  rows: RowTiming,
): MeasureSettings {
  const stored = isRecording(source) && !options.ignoreStored ? source.settings : null;
  const waits = rows === "at-the-end" && source.kind !== "camera";
  const adjust = waits || options.furtherCameras?.length ? "whole" : "running";
  const settings = resolveSettings({ adjust }, stored, options);
  if (rows !== "at-once" || settings.adjust !== "whole") return settings;
  if (options.adjust === "whole" || settings.furtherCameras) {
    throw new UsageError(
      `${option("adjust", "whole")} has its readings only after the last frame. Use measure() or ` +
        "measureTrial() for it.",
    );
  }
  return { ...settings, adjust: "running" };
}
