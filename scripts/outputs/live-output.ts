// Rows for a controller: each goes out at once, or gives way to a newer one.

import { setTimeout as sleep } from "node:timers/promises";
import { UsageError } from "../errors.ts";
import { nearestName } from "../formats/nearest-name.ts";
import { type Cell, formatRow } from "./write-table.ts";

/** A way to a receiver. */
export interface Link {
  readonly name: string;
  /** Resolves when the next line may follow: to false if a line is known to have been lost. */
  send(line: string): Promise<boolean>;
}

type Row = Readonly<Record<string, Cell>>;

/** At the end, a slow receiver has this long to take the last row. */
const LAST_ROW_MS = 500;

/** A row as a line of JSON with every column, or else as the picked columns' bare values. */
export function lineFormat(
  columns: readonly string[],
  picked?: readonly string[],
): (row: Row) => string {
  const unknown = picked?.find((name) => !columns.includes(name));
  if (unknown !== undefined) {
    const meant = nearestName(unknown, [...columns]);
    const advice = meant ? `Did you mean ${meant}?` : `Choose among ${columns.join(", ")}.`;
    throw new UsageError(`There is no column "${unknown}" to send. ${advice}`);
  }
  // An empty cell would shift the others for `strtok`, and read as 0 for `atof`.
  const bare = (cell: Cell) =>
    cell === undefined || cell === null || Number.isNaN(cell) ? "nan" : cell;
  if (picked) return (row) => formatRow(picked.map((name) => bare(row[name])));
  return (row) =>
    `${JSON.stringify(Object.fromEntries(columns.map((name) => [name, row[name] ?? null])))}\n`;
}

/** Feeds one receiver, and never waits for it. */
export class LiveOutput {
  /** How many rows were offered, and how many of them are not known to be lost. */
  readonly counts = { offered: 0, sent: 0 };
  #waiting: readonly string[] = [];
  #sending?: Promise<void>;

  constructor(readonly link: Link) {}

  /** The rows of one frame. They take the place of any that are still waiting. */
  offer(lines: readonly string[]): void {
    this.counts.offered += lines.length;
    this.#waiting = lines;
    if (lines.length > 0) this.#sending ??= this.#sendAll();
  }

  /** Waits a moment for the last rows to leave. */
  async finish(): Promise<void> {
    const waited = new AbortController();
    await Promise.race([this.#sending, sleep(LAST_ROW_MS, null, waited).catch(() => {})]);
    waited.abort();
  }

  async #sendAll(): Promise<void> {
    while (this.#waiting.length > 0) {
      const lines = this.#waiting;
      this.#waiting = [];
      for (const line of lines) if (await this.link.send(line)) this.counts.sent++;
    }
    this.#sending = undefined;
  }
}
