// recording.json: all that a replay needs besides the frames.

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { FrameSource } from "../sources/frame.ts";
import { GoniotagError } from "../errors.ts";
import { readJson } from "../formats/read-json.ts";
import { VERSION } from "../version.ts";
import { settingsFromJson } from "../angles/resolve-settings.ts";
import type { MeasureSettings } from "../angles/settings.ts";
import { type FrameFormat, MANIFEST_FILE } from "./format.ts";

/** Version 2 adds `adjust` and `motion` to the settings, and has a rig of version 2. */
const FORMAT_VERSION = 2;

/** The text of a new recording's manifest. */
export function manifestText(
  { kind, name, mode }: FrameSource,
  { rig, optics, ...settings }: MeasureSettings,
  frames: FrameFormat,
): string {
  const manifest = {
    formatVersion: FORMAT_VERSION,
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
export async function readStoredSettings(folder: string): Promise<MeasureSettings | null> {
  const path = join(folder, MANIFEST_FILE);
  if (!existsSync(path)) return null;
  const { formatVersion, rig, optics, settings = {} } = Object(await readJson(path));
  if (typeof formatVersion === "number" && formatVersion > FORMAT_VERSION) {
    throw new GoniotagError(
      `${path} has format version ${formatVersion}, which is newer than this Goniotag ` +
        `(${VERSION}) can read. Update Goniotag to open the recording.`,
    );
  }
  if (![1, FORMAT_VERSION].includes(formatVersion) || typeof settings !== "object") {
    throw new GoniotagError(
      `${path} needs "formatVersion": 1 or ${FORMAT_VERSION} and an object of "settings". ` +
        "Mend it, or move it away and give the settings as flags.",
    );
  }
  // Version 1 was measured without adjustment, and replays as it was measured.
  return settingsFromJson({ adjust: "off", ...settings, rig, optics }, path);
}
