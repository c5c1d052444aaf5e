import type { FrameSource } from "../capture/frame.ts";
import { resolveSettings } from "../measure/resolve-settings.ts";
import type { MeasureOptions, MeasureSettings } from "../measure/settings.ts";
import { isRecording } from "../recording/open-source.ts";

/** Opens a source, with or without colour. */
export type SourceOpener = (options: {
  color: boolean;
  onNotice?: (message: string) => void;
}) => Promise<FrameSource>;

/** How to measure an input. */
export interface MeasureInputOptions extends MeasureOptions {
  /** Starts from the defaults, and not from the settings that a recording stored. */
  ignoreStored?: boolean;
  /** Whether frames keep their colour, which takes longer. Spots are always read in colour. */
  color?: boolean;
  /** Hears of what does not stop the work, such as a missing frame. */
  onNotice?: (message: string) => void;
}

/** The settings for a source: the options, over what it stored if it is a recording. */
function settingsFor(source: FrameSource, options: MeasureInputOptions): MeasureSettings {
  const stored = isRecording(source) && !options.ignoreStored ? source.settings : null;
  return resolveSettings(stored, options);
}

/** Opens a source with its settings, in colour only if that is asked for or the method needs it. */
export async function openWithSettings(
  open: SourceOpener,
  options: MeasureInputOptions,
): Promise<{ source: FrameSource; settings: MeasureSettings }> {
  const { method = "aruco", onNotice } = options;
  const color = options.color || method !== "aruco";
  const source = await open({ color, onNotice });
  let settings;
  try {
    settings = settingsFor(source, options);
  } catch (error) {
    await source.close();
    throw error;
  }
  if (color || settings.method === "aruco") return { source, settings };
  // Only the recording could tell that it is of spots.
  await source.close();
  return { source: await open({ color: true, onNotice }), settings };
}
