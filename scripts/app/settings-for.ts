import type { FrameSource } from "../capture/frame.ts";
import { resolveSettings } from "../measure/resolve-settings.ts";
import type { MeasureOptions, MeasureSettings } from "../measure/settings.ts";
import { isRecording } from "../recording/open-source.ts";

/** How to measure an input. */
export interface MeasureInputOptions extends MeasureOptions {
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
