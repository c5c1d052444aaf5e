// One input of a batch: where its table goes, and all that the table depends on.

import { dirname, join, parse, relative, sep } from "node:path";
import { UsageError } from "../errors.ts";
import { statFile } from "../formats/file-error.ts";
import { infoOf } from "../outputs/places.ts";
import { settingsPathFor, withSettingsFile } from "../run/with-settings-file.ts";
import type { RunOptions } from "../settings/released.ts";
import { VERSION } from "../version.ts";
import { buildDigest } from "./build-digest.ts";
import { sha256Of } from "./receipt.ts";
import { tableThread } from "./table-worker.ts";

/** Leaves room within a file name's 255 bytes, even at four bytes a character. */
const LONGEST_STEM = 50;

let thisBuild: Promise<string> | undefined;

export interface Task {
  input: string;
  /** The path of its files, without an extension. */
  stem: string;
  sizeBytes: number;
  /** All that its table depends on, as JSON holds it. */
  origin: {
    goniotag: string;
    /** The digest of the code that measures. */
    build: string;
    /** The input's path from the output folder. */
    input: string;
    /** The digest of the size and time of change of each file that is read. */
    inputStamp: string;
    /** What was asked for. A recording's own settings are part of the input. */
    options: RunOptions;
  };
}

/**
 * Names the table after the input and a digest of where it lies. The name depends on nothing else,
 * so runs that know nothing of each other agree on it, and `day1/a.mp4` never meets `day2/a.mp4`.
 */
export async function planTask(
  input: string,
  outputDir: string,
  options: RunOptions,
): Promise<Task> {
  const [path, folder] = [await Deno.realPath(input), await Deno.realPath(outputDir)];
  if (path === folder) {
    throw new UsageError(`${input} is also the output folder. Choose another for the tables.`);
  }
  const place = relative(folder, path).replaceAll(sep, "/");
  const { name, base, ext } = parse(path);
  const title = [...((await Deno.stat(path)).isDirectory ? base : name).replace(/^\.+/, "")];
  const stem = `${title.slice(0, LONGEST_STEM).join("")}-${sha256Of(place).slice(0, 10)}`;
  // A recording may be named by its CSV, and then depends on the frames beside that.
  const footage = ext.toLowerCase() === ".csv" ? dirname(path) : path;
  const { timestamps } = await withSettingsFile(input, options);
  const read = [footage, options.survey, timestamps, settingsPathFor(input, options)];
  const stamps = await Promise.all(read.filter((path) => path !== undefined).map(stampsOf));
  const inputStamp = sha256Of(JSON.stringify(stamps));
  const build = await (thisBuild ??= buildDigest(tableThread().url));
  const origin = { goniotag: VERSION, build, input: place, inputStamp, options };
  const sizeBytes = stamps[0].reduce((sum, { size }) => sum + size, 0);
  return {
    input,
    stem: join(outputDir, stem),
    sizeBytes,
    origin: JSON.parse(JSON.stringify(origin)),
  };
}

/** The size and time of change of a file, or of each in a folder. */
async function stampsOf(path: string) {
  const info = await statFile(path);
  const names = info.isDirectory ? [...Deno.readDirSync(path)].map(({ name }) => name) : [""];
  return names.filter((name) => !name.startsWith(".")).sort().flatMap((name) => {
    const file = infoOf(join(path, name));
    return file?.isFile ? [{ name, size: file.size, mtime: file.mtime }] : [];
  });
}
