import { existsSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { infoOf } from "../outputs/places.ts";
import { needsColor, type RunOptions } from "../settings/released.ts";
import { isTimed } from "../sources/clock.ts";
import type { MeasureInputOptions } from "./settings-for.ts";

/** Options, with those of the settings file that lie under them. */
export type FiledOptions = MeasureInputOptions & RunOptions & { filed?: RunOptions };

/** A file of Goniotag's beside a clip or a folder: `NAME.goniotag.json` for `NAME.mp4`. */
export function besideClip(input: string, extension = "json"): string {
  const { name, base } = parse(resolve(input));
  return join(input, "..", `${infoOf(input)?.isDirectory ? base : name}.goniotag.${extension}`);
}

/** The settings file that was named, or else the input's own if it has one. */
export function settingsPathFor(
  input: string | undefined,
  { settings, ignoreStored }: MeasureInputOptions,
): string | undefined {
  if (settings !== undefined || ignoreStored || input === undefined) return settings;
  return existsSync(besideClip(input)) ? besideClip(input) : undefined;
}

/** The options with their settings file read, and with what it says of how to open the input. */
export async function withSettingsFile<Options extends FiledOptions>(
  input: string | undefined,
  options: Options,
): Promise<Options & FiledOptions> {
  const path = settingsPathFor(input, options);
  if (path === undefined) return options;
  const filed = await (await import("../settings/settings-file.ts")).readSettingsFile(path);
  if (path !== options.settings) options.onNotice?.(`Using the settings in ${path}.`);
  const { fps, filmedFps, timestamps } = isTimed(options) ? options : filed;
  const color = options.color || needsColor(filed);
  return { ...options, fps, filmedFps, timestamps, color, filed };
}
