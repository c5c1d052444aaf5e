// Lines that label their own values, as a table with a column for each usual label.

import { share, tailOf } from "./cell-kind.ts";
import { type Column, describeColumn } from "./column-name.ts";
import { parseNumber } from "./parse-number.ts";
import { type Field, labelledFields } from "./sensor-fields.ts";
import { type Assembler, type Row, strayRow } from "./table-rows.ts";

/** A label on a smaller share of the lines belongs to a message, such as `Offset: 12`. */
export const RARE_SHARE = 0.02;
/** A label on this share of the lines is on all of them, but for messages and damage. */
const STEADY_SHARE = 0.8;

/** A usual label. */
interface Label {
  name: string;
  /** The commonest unit after its values. */
  unit?: string;
  share: number;
}

/** The columns of a labelled log and a way to fill them; undefined for any other table. */
export function detectLabels(
  lines: string[],
): { columns: Column[]; assembler: () => Assembler } | undefined {
  const parsed = lines.filter((line) => /\d/.test(line)).map(labelledFields);
  const hasNumber = (fields: Field[] | null) =>
    fields?.some(({ cell }) => cell && parseNumber(cell) !== "text") ?? false;
  if (share(tailOf(parsed), hasNumber) <= 0.5) return undefined;
  const records = parsed.filter((fields) => fields !== null);
  const labels = [...Map.groupBy(records.flat(), ({ name }) => name)]
    .filter(([, fields]) => fields.length > Math.max(1, RARE_SHARE * records.length))
    .map(([name, fields]): Label => {
      const units = [...Map.groupBy(fields, ({ unit }) => unit).values()];
      const [[{ unit }]] = units.sort((a, b) => b.length - a.length);
      return { name, unit, share: fields.length / records.length };
    });
  if (labels.length === 0) return undefined;
  return {
    columns: labels.map(({ name, unit }) => describeColumn(name, unit)),
    assembler: () => new LabelAssembler(labels),
  };
}

class LabelAssembler implements Assembler {
  readonly #columnOf: Map<string, number>;
  /** Whether each sample takes several lines, as in `Time: 120` and then `Pressure: 1.2`. */
  readonly #spansLines: boolean;
  #open?: Row;

  constructor(private labels: Label[]) {
    this.#columnOf = new Map(labels.map(({ name }, column) => [name, column]));
    const shares = labels.map(({ share }) => share), most = Math.max(...shares);
    this.#spansLines = most < STEADY_SHARE && Math.min(...shares) > STEADY_SHARE * most;
  }

  take(text: string, line: number): Row | null {
    if (/^\s*(?:#|[[\]]?\s*$)/.test(text)) return null;
    const fields = labelledFields(text) ?? [];
    const columns = fields.map(({ name }) => this.#columnOf.get(name));
    if (!this.#isData(fields, columns)) return strayRow(line, text, "is not like the other lines");
    // A sample starts with the first label, and also where its start was lost.
    const goesOn = this.#open && columns.every((at) => at !== 0 && !this.#open!.cells[at ?? -1]);
    const row = goesOn ? this.#open! : { line, cells: this.labels.map(() => "") };
    fields.forEach(({ cell, unit = "" }, index) => {
      const at = columns[index];
      if (at === undefined) return;
      // Arduino prints "nan" without the unit. Any other change of unit must show.
      const isUsual = unit === (this.labels[at].unit ?? "") || !/\d/.test(cell);
      row.cells[at] = isUsual ? cell : `${cell} ${unit || "without its unit"}`;
    });
    if (!this.#spansLines) return row;
    const done = goesOn ? null : this.#open ?? null;
    this.#open = row;
    return done;
  }

  finish(): Row | undefined {
    return this.#open;
  }

  /** A line may have a rare label too, but not as its first, nor in place of a steady one. */
  #isData(fields: Field[], columns: (number | undefined)[]): boolean {
    const first = fields.findIndex(({ name }) => !/^column \d+$/.test(name));
    if (columns[Math.max(0, first)] === undefined) return false;
    return this.labels.every(({ share }, at) => share < STEADY_SHARE || columns.includes(at)) ||
      !columns.includes(undefined);
  }
}
