import type { FrameSource } from "../sources/frame.ts";
import { resolveSettings } from "../angles/resolve-settings.ts";
import type { MeasureOptions, MeasureSettings } from "../angles/settings.ts";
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

/** The settings for a source: the options, over what it stored if it is a recording. */
export function settingsFor(source: FrameSource, options: MeasureInputOptions): MeasureSettings {
  const stored = isRecording(source) && !options.ignoreStored ? source.settings : null;
  return resolveSettings(stored, options);
}
