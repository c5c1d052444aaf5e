/** All that a run was told, as a file. docs/reference/workbench.md gives its format. */
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { fail } from "../errors.ts";
import { checkShape, keyAdvice, v } from "../formats/check-shape.ts";
import { readJson } from "../formats/read-json.ts";
import type { Outputs } from "../outputs/outputs.ts";
import { OPTION_KEYS, type RunOptions, toRunOptions } from "./released.ts";
import { storedSettings } from "./rig-file.ts";
import { readableJson } from "./save-rig.ts";
import { formatVersion } from "./schema.ts";
import type { CameraSettings, Settings } from "./settings.ts";

const FORMAT_VERSION = 1;
const COMMENT = "Settings saved by Goniotag. Keep this file beside its clip.";
const OWN_FILE = /^\{\s*"formatVersion": \d+,\s*"comment": "Settings saved by Goniotag/;

const KEYS = [...OPTION_KEYS, "fps", "furtherCameras", "formatVersion", "comment"];
/** It is checked first, as a newer file has keys that are unknown here. */
const VERSIONED = v.looseObject({ formatVersion: formatVersion(FORMAT_VERSION) });

export async function readSettingsFile(path: string): Promise<RunOptions> {
  const fields = checkShape(VERSIONED, await readJson(path), path);
  const unknown = Object.keys(fields).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) {
    fail(`${path}: There is no key "${unknown.slice(0, 80)}". ${keyAdvice(unknown, KEYS)}`);
  }
  const settings = storedSettings({ ...fields, rig: fields.rig ?? {} }, path);
  const found = (named: string) => isAbsolute(named) ? named : join(dirname(path), named);
  return {
    ...toRunOptions(withPaths(settings, found)),
    ...!fields.adjust && { adjust: undefined },
  };
}

/** Refuses a place that cannot be written, and gives the function that writes there. */
export function settingsOutput(outputs: Outputs, path: string): (settings: Settings) => void {
  const file = outputs.file(path, OWN_FILE);
  const portable = (named: string) => relative(dirname(path), named).replaceAll(sep, "/");
  const head = { formatVersion: FORMAT_VERSION, comment: COMMENT };
  return (settings) =>
    file.write(readableJson({ ...head, ...toRunOptions(withPaths(settings, portable)) }));
}

/** Paths in the file start at the file, so that it can move with what it names. */
function withPaths(settings: Settings, change: (path: string) => string): Settings {
  const changed = ({ input, timestamps, ...camera }: CameraSettings): CameraSettings => (
    { ...camera, input: input && change(input), timestamps: timestamps && change(timestamps) }
  );
  return { ...settings, cameras: settings.cameras.map(changed) };
}
