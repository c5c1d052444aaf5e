// What a microcontroller prints, read as each line arrives. A log on disk is read as a table.

import { type Column, describeColumn, splitUnit } from "./column-name.ts";
import { parseNumber } from "./parse-number.ts";
import { type Field, isGarbled, labelledFields, splitStamp } from "./sensor-fields.ts";
import { RARE_SHARE } from "./table-labels.ts";

/** One number of a line, with the name and unit that the board gave it. */
export interface Channel extends Column {
  /** NaN where the board says that there is none. */
  value: number;
}

/** A board at the wrong baud rate makes ever new kinds of line, which must not fill the memory. */
const REMEMBERED_SHAPES = 1000;

/**
 * Takes lines in order and gives their numbers. They may be labelled, JSON, or bare under an optional
 * header. A kind of line counts as data once it recurs, so the first line, which is cut if the port
 * opened in the middle of it, is never read.
 */
export class SensorLines {
  /** How many lines were messages, garbled, or the first of their kind. */
  skipped = 0;
  #lines = 0;
  #shapeCounts = new Map<string, number>();
  /** By their number of names. */
  #headers = new Map<number, string[]>();

  /** The numbers of one line, in its order; null if it is no data. */
  take(line: string): Channel[] | null {
    if (line.trim() === "") return null;
    this.#lines++;
    const labelled = labelledFields(line);
    const fields = isGarbled(line) ? [] : labelled ?? this.#bareFields(line);
    const channels = fields.flatMap(({ name, cell, unit }) => {
      const value = parseNumber(cell);
      return cell && typeof value === "number" ? [{ ...describeColumn(name, unit), value }] : [];
    });
    if (channels.length > 0 && this.#isUsual(channels, labelled !== null)) return channels;
    this.skipped++;
    return null;
  }

  #bareFields(line: string): Field[] {
    const [, text] = splitStamp(line);
    const cells = text.replace(/[,;|]$/, "").split(/[,;|\t]/.test(text) ? /\s*[,;|\t]\s*/ : / +/);
    const fields = cells.map((cell) => splitUnit(cell) ?? [cell]);
    const isNumber = fields.map(([cell]) => typeof parseNumber(cell) === "number");
    // Text after the first readings is a message, which must not rename them.
    const isAboveData = ![...this.#shapeCounts.values()].some((count) => count > 1);
    if (!isNumber.includes(true) && isAboveData) this.#headers.set(cells.length, cells);
    if (!isNumber[0]) return [];
    const names = this.#headers.get(cells.length);
    return fields.map(([cell, unit], at) => ({
      name: names?.[at] ?? `column ${at + 1}`,
      cell,
      unit,
    }));
  }

  #isUsual(channels: Channel[], isLabelled: boolean): boolean {
    const shape = channels.map(({ name, unit }) => `${name}\n${unit}`).join("\n");
    const count = (this.#shapeCounts.get(shape) ?? 0) + 1;
    if (this.#shapeCounts.size >= REMEMBERED_SHAPES) {
      this.#shapeCounts.clear();
      this.#lines = count;
    }
    this.#shapeCounts.set(shape, count);
    // Only their order tells bare numbers apart, so one kind of such lines is data.
    const needed = isLabelled ? RARE_SHARE * this.#lines : Math.max(...this.#shapeCounts.values());
    return count > 1 && count >= needed;
  }
}
