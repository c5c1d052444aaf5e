// The classic table as a list of frames. Its numbers are not read: a replay measures afresh.

import { isTimed } from "../sources/clock.ts";
import type { Action, Frame } from "../sources/frame.ts";
import type { InputOptions } from "../sources/open-input.ts";
import { GoniotagError } from "../errors.ts";
import { openTable } from "../formats/read-table.ts";
import { option } from "../option-name.ts";
import {
  ACTION_COMMENTS,
  CLASSIC_COLUMNS,
  MAX_RECORDING_FRAMES,
  originalId,
  TICKS_PER_SECOND,
} from "../sources/recording-format.ts";

/** What a recording knows of a frame without reading it. */
export interface RecordingEntry {
  /** Seconds since the first frame. */
  timeS: number;
  /** The keys that were pressed just before it, in order. */
  actions: readonly Action[];
  /** As a frame's. */
  hinges?: readonly string[];
}

export interface StoredEntry
  extends RecordingEntry, Pick<Frame, "fault" | "excluded" | "unrelated" | "rotationDeg"> {
  /** The original's name within the recording's folder. */
  fileName: string;
}

/** Shared by most entries, to save memory. */
const NO_ACTIONS: readonly Action[] = Object.freeze([]);

const ROTATIONS = [0, 90, 180, 270] as const;

/** Frames that are numbered, and not timed, are taken to be this far apart. */
const ASSUMED_FPS = 30;

/** A spreadsheet's guard against formulas, and all but the last part of a path, are dropped. */
const lastPart = (path: string) => path.replace(/^'(?=[=+\-@])/, "").split(/[/\\]/).at(-1) ?? "";

export async function readEntries(path: string, options: InputOptions): Promise<StoredEntry[]> {
  const { onNotice } = options;
  const table = await openTable(path, {
    expect: [...CLASSIC_COLUMNS, "mid"],
    keepComments: true,
    maxRows: MAX_RECORDING_FRAMES,
    onNotice,
  });
  const column = table.require("orig_path");
  const entries: StoredEntry[] = [];
  const ids: (string | undefined)[] = [];
  let [actions, unrelated] = [NO_ACTIONS, false];
  let rotationDeg: Frame["rotationDeg"], hinges: string[] | undefined;
  const add = (id: string | undefined, fileName: string, why?: Frame["fault"] | "excluded") => {
    entries.push({
      timeS: 0,
      actions,
      fileName,
      ...why === "excluded" ? { excluded: true } : { fault: why },
      unrelated,
      rotationDeg,
      ...hinges && { hinges },
    });
    ids.push(id);
    [actions, unrelated, hinges] = [NO_ACTIONS, false, undefined];
  };
  for await (const { cells, comment } of table) {
    if (comment === undefined) {
      const fileName = lastPart(cells[column]);
      add(originalId(fileName), fileName);
      continue;
    }
    const words = comment.toLowerCase().replace(/\s+/g, " ");
    const action = Object.entries(ACTION_COMMENTS).find(([, text]) => text === words)?.[0];
    const gap = /^((?:missing|damaged)-frame|excluded) (\d+)$/.exec(words);
    if (action) actions = [...actions, action as Action];
    else if (gap) add(gap[2], "", gap[1] as Frame["fault"]);
    else if (words === "unrelated") unrelated = true;
    else if (/^hinge [\d ]+: /.test(words)) (hinges ??= []).push(words.slice("hinge ".length));
    else if (words.startsWith("rotation ")) {
      rotationDeg = ROTATIONS.find((deg) => words === `rotation ${deg}`);
    }
  }
  if (entries.length === 0) {
    throw new GoniotagError(
      `${path} lists no frames: nothing was recorded. If it was paused, press R to record.`,
    );
  }
  const timesS = timesOfIds(ids);
  const fps = options.fps ?? ASSUMED_FPS;
  if (!timesS && !isTimed(options) && entries.length > 1) {
    onNotice?.(
      `${path} stores no times, so ${fps} fps is assumed. Give the true rate with ` +
        `${option("fps")}.`,
    );
  } else if (timesS && options.fps !== undefined) {
    onNotice?.(`${option("fps")} is ignored: the times are those that ${path} stores.`);
  }
  entries.forEach((entry, index) => entry.timeS = timesS?.[index] ?? index / fps);
  return entries;
}

/** The times in IDs of 17 digits. A row that has lost its ID is put between its neighbours. */
function timesOfIds(ids: (string | undefined)[]): number[] | null {
  const known = ids.flatMap((id, index) => id === undefined ? [] : [index]);
  if (known.length === 0 || known.some((index) => ids[index]?.length !== 17)) return null;
  const secondsAt = (index: number) =>
    Number(BigInt(ids[index] ?? 0) - BigInt(ids[known[0]] ?? 0)) / TICKS_PER_SECOND;
  let next = 0;
  return ids.map((id, index) => {
    if (id !== undefined) return secondsAt(known[next++]);
    const [before, after] = [known[next - 1] ?? known[0], known[next] ?? known[next - 1]];
    const share = after > before ? (index - before) / (after - before) : 0;
    return secondsAt(before) + share * (secondsAt(after) - secondsAt(before));
  });
}
