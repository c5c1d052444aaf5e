import type { FrameSource } from "../sources/frame.ts";
import { type MeasureOptions, withOptions } from "../settings/released.ts";
import { parseSettings } from "../settings/schema.ts";
import { DEFAULT_SETTINGS, isClicked, type Settings } from "../settings/settings.ts";
import { UsageError } from "../errors.ts";
import { option } from "../option-name.ts";
import type { TimingOptions } from "../sources/clock.ts";
import { isClipName } from "../sources/file-kinds.ts";
import { isRecording, openSource } from "./open-source.ts";
import type { FiledOptions } from "./with-settings-file.ts";

/** How to measure an input. */
export interface MeasureInputOptions extends MeasureOptions, TimingOptions {
  /** Starts from the defaults, and not from a settings file or what a recording stored. */
  ignoreStored?: boolean;
  /** Whether frames keep their colour, which takes longer. Dots and clicks always have it. */
  color?: boolean;
  /** Hears of what does not stop the work, such as a missing frame. */
  onNotice?: (message: string) => void;
}

/**
 * When the caller needs each row: `at-once` with its frame, `in-order` as soon as it is final, or
 * only `at-the-end`, which lets a file be learnt from as a whole.
 */
export type RowTiming = "at-once" | "in-order" | "at-the-end";

/** What a source has stored of how to measure it, unless that is to be ignored. */
function storedIn(source: FrameSource, options: MeasureInputOptions): MeasureOptions {
  return isRecording(source) && !options.ignoreStored && source.settings || {};
}

/** The settings for a source: the options, over its settings file or else what a recording stored. */
export async function settingsFor(
  source: FrameSource,
  options: FiledOptions,
  rows: RowTiming,
): Promise<Settings> {
  const waits = rows === "at-the-end" && source.kind !== "camera";
  const adjust: Settings["adjust"] = waits || options.furtherCameras?.length ? "whole" : "running";
  const stored = options.filed ?? storedIn(source, options);
  const below = [{ adjust }, stored].reduce(withOptions, DEFAULT_SETTINGS);
  let settings = parseSettings(withOptions(below, options));
  if (isClicked(below) && source.kind !== "camera") {
    const { withClicksCarried } = await import("./carry-clicks.ts");
    settings = await withClicksCarried(settings, parseSettings(below), source.name);
  }
  if (source.kind === "camera" && settings.adjust === "whole") {
    settings.adjust = options.adjust ?? adjust;
  }
  if (rows === "at-once" && settings.adjust === "whole") {
    if (options.adjust === "whole" || settings.cameras.length > 1) {
      throw new UsageError(
        `${option("adjust", "whole")} has its readings only after the last frame. Use measure() ` +
          "or measureTrial() for it.",
      );
    }
    settings.adjust = "running";
  }
  if (settings.cameras.length > 1) await refuseChapters(source.name, settings);
  // They are read last, and a wrong name should not cost the time of reading the first.
  for (const camera of settings.cameras.slice(1)) {
    await using further = await openSource(camera);
    const optics = camera.optics ?? storedIn(further, options).optics;
    if (optics) camera.optics = optics;
  }
  if (options.survey === undefined) return settings;
  return (await import("./survey.ts")).withSurvey(settings, options.survey, options.onNotice);
}

/** Repeated motion would let two chapters of one recording pass for two cameras. */
async function refuseChapters(first: string, { cameras }: Settings): Promise<void> {
  const { recordingsAmong } = await import("../sources/chapters.ts");
  const unplaced = cameras.slice(1).flatMap(({ input, offsetS }) =>
    offsetS === undefined ? input! : []
  );
  const recordings = await recordingsAmong([first, ...unplaced].filter(isClipName));
  const [a, b] = recordings.find((parts) => parts.length > 1) ?? [];
  if (!b) return;
  throw new UsageError(
    `${b.path} goes on from ${a.path}, so is no further camera. Put each camera's chapters in a ` +
      `folder, and name that. If they are two cameras, give ${option("cameraOffsetS")}.`,
  );
}
