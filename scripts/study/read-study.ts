// The table of a study: a row for each trial.
import { dirname, isAbsolute, join } from "node:path";
import { GoniotagError } from "../errors.ts";
import { nameKey } from "../formats/column-name.ts";
import { openTable, type Row } from "../formats/read-table.ts";
import { statedUnit, TIME_UNITS } from "../formats/time-units.ts";

export const STUDY_COLUMNS = "file,sensor,lag,specimen,group,label,start,end".split(",");

/** One trial. Its paths lead from the working folder. */
export interface StudyRow {
  line: number;
  file: string;
  label: string;
  /** Without a name, a trial is a specimen of its own. */
  specimen: string;
  group: string;
  /** What this row overrules. */
  options: { sensor?: string; lagS?: number; startS?: number; endS?: number };
  /** Why the row cannot be used. */
  error?: string;
}

/** The rows of a study, as a spreadsheet saves it. */
export async function readStudy(
  path: string,
  onNotice: (text: string) => void,
): Promise<StudyRow[]> {
  const table = await openTable(path, { expect: STUDY_COLUMNS, onNotice });
  const find = (name: string) =>
    table.find(name) ?? table.columns.findIndex(({ label }) => nameKey(label) === name);
  const at = Object.fromEntries(STUDY_COLUMNS.map((name) => [name, find(name)]));
  if (at.file < 0) table.require("file");
  const unused = table.columns.filter((_, column) => !Object.values(at).includes(column));
  if (unused.length > 0) {
    const names = unused.map(({ name }) => JSON.stringify(name)).join(", ");
    onNotice(`${path}: not used: ${names}. A study's columns are ${STUDY_COLUMNS.join(", ")}.`);
  }
  // A leading apostrophe keeps text from running as a formula.
  const text = (row: Row, name: string) =>
    row.cells[at[name]]?.trim().replace(/^'(?=[-+=@])/, "") ?? "";
  const place = (cell: string) =>
    isAbsolute(cell) ? cell : join(dirname(path), cell.replaceAll("\\", "/"));
  const seconds = (row: Row, name: string, key: string) => {
    if (!text(row, name)) return {};
    const value = table.number(row, at[name]) *
      TIME_UNITS[statedUnit(table.columns[at[name]]) ?? "s"][0];
    return Number.isNaN(value) ? {} : { [key]: value };
  };
  const rows: StudyRow[] = [], labels = new Set<string>();
  for await (const row of table) {
    if (!STUDY_COLUMNS.some((name) => text(row, name))) continue;
    const [file, sensor] = [text(row, "file"), text(row, "sensor")],
      name = text(row, "label") || file;
    const label = labels.has(name) ? `${name} (row ${row.line})` : name;
    labels.add(name);
    const names = { label, specimen: text(row, "specimen") || label, group: text(row, "group") };
    const trial: StudyRow = { line: row.line, file: place(file), ...names, options: {} };
    try {
      if (!file) throw new GoniotagError("It names no file.");
      const times = {
        ...seconds(row, "lag", "lagS"),
        ...seconds(row, "start", "startS"),
        ...seconds(row, "end", "endS"),
      };
      const { startS = 0, endS = Infinity } = times;
      if (!(startS >= 0 && endS > startS)) {
        throw new GoniotagError("Its start must be from 0 on, and before its end.");
      }
      trial.options = { ...times, ...sensor && { sensor: place(sensor) } };
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
      trial.error = error.message.replace(`${table.name}, line ${row.line}, `, "");
    }
    rows.push(trial);
  }
  if (rows.length === 0) {
    throw new GoniotagError(`${path} has no rows. Give it one for each trial.`);
  }
  return rows;
}
