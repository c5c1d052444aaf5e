import { join } from "node:path";
import { UsageError } from "../scripts/errors.ts";
import { idRuns, parseIds } from "../scripts/settings/rig-text.ts";
import { DEFAULT_IDS } from "../scripts/settings/settings.ts";
import { markerPages, markerSheet, markerStyle } from "../scripts/print/marker-sheets.ts";
import { referenceSheet } from "../scripts/print/reference-sheet.ts";
import { PRINT_FORMATS, saveSheets } from "../scripts/print/save-sheets.ts";
import type { Sheet } from "../scripts/print/sheet.ts";
import { starterSheets } from "../scripts/print/starter-sheets.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag, flagName, type FlagValues } from "./support/flags.ts";
import { MEASURE_FLAGS } from "./support/measure-flags.ts";
import { PRINT_ADVICE, PRINT_FLAGS } from "./support/print-flags.ts";
import { endProgress, showProgress } from "./support/progress.ts";
import { notice, writeOut } from "./support/terminal.ts";

const FLAGS = {
  output: flag.text("DIR", "The folder to write into", { short: "o", default: "markers" }),
  format: flag.choice(PRINT_FORMATS, "The kind of file", { default: "pdf" }),
  dictionary: MEASURE_FLAGS.dictionary,
  ids: flag.custom(
    "LIST|all",
    "Such as 0-9 or 8,9,8 (default: all with --dictionary, or else 8,9,8)",
    (text) => text.toLowerCase() === "all" ? "all" as const : parseIds(text),
  ),
  sizeMm: flag.length("A marker's side with its black border (default: 35mm; 20mm on a reference)"),
  layout: flag.choice(
    ["pages", "files"],
    "Packed on pages, or a file for each marker (default: pages for PDF, or else files)",
  ),
  marginCells: flag.number("N", "The blank surround, in cells (default: 1)", { min: 0 }),
  referenceSizeMm: { ...MEASURE_FLAGS.referenceSizeMm, help: "A reference sheet this size, in mm" },
  referenceIds: { ...MEASURE_FLAGS.referenceIds, help: "A reference sheet with these four ids" },
  ...PRINT_FLAGS,
};

type Flags = FlagValues<typeof FLAGS>;

/** Sheets by the name of their file, without its ending. */
type Printouts = Record<string, Sheet | Sheet[]>;

const MARKERS_ONLY = ["ids", "layout", "marginCells", "inverted"] as const;

const isGiven = (value: unknown): boolean => value !== undefined && value !== false;

function reference(flags: Flags): Printouts {
  const stray = MARKERS_ONLY.find((key) => isGiven(flags[key]));
  if (stray) {
    throw new UsageError(
      `--${flagName(stray)} does not apply to a reference sheet. Print the markers separately.`,
    );
  }
  const { dictionary, referenceIds, referenceSizeMm: sidesMm } = flags;
  const name = ["reference-sheet", dictionary, referenceIds?.join("-"), sidesMm?.join("x")];
  return { [name.filter(Boolean).join("_")]: referenceSheet(flags) };
}

function markers(flags: Flags): Printouts {
  const { dictionary, sizeMm } = markerStyle(flags);
  const wanted = flags.ids ?? (flags.dictionary ? "all" : DEFAULT_IDS);
  const ids = wanted === "all" ? [...dictionary.codes.keys()] : wanted;
  const name = (which: string): string =>
    `${dictionary.name}_${which}_${sizeMm}mm${flags.inverted ? "_inverted" : ""}`;
  if ((flags.layout ?? (flags.format === "pdf" ? "pages" : "files")) === "files") {
    return Object.fromEntries(ids.map((id) => [name(`id${id}`), markerSheet(id, flags)]));
  }
  return { [name(`ids${idsName(ids)}`)]: markerPages(ids, flags) };
}

/** Such as `0-4_9`, so that other markers get another file. A long list is cut short. */
function idsName(ids: number[]): string {
  const runs = idRuns(ids).map((run) => run.length > 1 ? `${run[0]}-${run.at(-1)}` : run[0]);
  const start = runs.slice(0, 12).join("_");
  return runs.length > 12 ? `${start}_to_${Math.max(...ids)}` : start;
}

function printoutsFor(flags: Flags): Printouts {
  if (flags.referenceSizeMm || flags.referenceIds) return reference(flags);
  const chosen = [flags.dictionary, flags.sizeMm, ...MARKERS_ONLY.map((key) => flags[key])];
  return chosen.some(isGiven) ? markers(flags) : starterSheets(flags);
}

export const command = defineCommand({
  name: "print-markers",
  summary: "Writes markers, the reference sheet and the angle test sheet at true size.",
  notes: "Unless flags choose other markers, it writes all that a first measurement needs.",
  examples: [
    ["", "Markers for an actuator, a hinge and a gripper; the reference, angle tests and spots"],
    ["--ids 0-4 --size 12mm", "Markers for a longer chain"],
    ["--dictionary APRILTAG_16h5 --ids all --size 3.5cm --format png", "A PNG of each marker"],
    ["--reference-size 360x220", "A larger reference sheet, on A3"],
  ],
  flags: FLAGS,
  async run(flags) {
    const printouts = Object.entries(printoutsFor(flags));
    const paths: string[] = [];
    for (const [index, [name, sheets]] of printouts.entries()) {
      const path = join(flags.output, `${name}.${flags.format}`);
      paths.push(...await saveSheets(sheets, path, { dpi: flags.dpi, onNotice: notice }));
      showProgress("Writing", index + 1, printouts.length);
    }
    endProgress();
    writeOut(paths.map((path) => `${path}\n`).join(""));
    notice(PRINT_ADVICE);
  },
});

if (import.meta.main) await runCommand(command);
