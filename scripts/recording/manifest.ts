// recording.json: all that a replay needs besides the frames.

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { FrameSource } from "../sources/frame.ts";
import { checkShape, v } from "../formats/check-shape.ts";
import { readJson } from "../formats/read-json.ts";
import { VERSION } from "../version.ts";
import { toMeasureSettings, unmarkedOptionsOf } from "../settings/released.ts";
import { storedSettings } from "../settings/rig-file.ts";
import { formatVersion } from "../settings/schema.ts";
import type { Settings } from "../settings/settings.ts";
import { type FrameFormat, MANIFEST_FILE } from "../sources/recording-format.ts";

/**
 * Version 2 adds `adjust` and `motion` to the settings, and has a rig of version 2. Version 3 adds
 * the `UnmarkedOptions`, which an older Goniotag would pass over; a recording without them stays 2.
 */
const FORMAT_VERSION = 3;

const MANIFEST = v.looseObject({
  formatVersion: formatVersion(FORMAT_VERSION),
  settings: v.nullish(v.looseObject({})),
});

export function manifestText(
  { kind, name, mode }: FrameSource,
  measuredWith: Settings,
  frames: FrameFormat,
): string {
  const { rig, optics, ...settings } = toMeasureSettings(measuredWith);
  const manifest = {
    formatVersion: Object.keys(unmarkedOptionsOf(settings)).length > 0 ? FORMAT_VERSION : 2,
    writtenBy: `Goniotag ${VERSION}`,
    created: new Date().toISOString(),
    source: { kind, name, mode },
    frames,
    rig,
    optics: optics ?? null,
    settings,
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

/** The settings that a recording stored, or null for one of the classic tool, which stores none. */
export async function readStoredSettings(folder: string): Promise<Settings | null> {
  const path = join(folder, MANIFEST_FILE);
  if (!existsSync(path)) return null;
  const { rig, optics, settings } = checkShape(MANIFEST, await readJson(path), path);
  return storedSettings({ ...settings, rig: rig ?? {}, optics }, path);
}
