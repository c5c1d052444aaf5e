// A recording's sensor.csv: `time_s` on the clock of its frames, and a column for each channel.

import { nameKey } from "../formats/column-name.ts";
import type { Channel } from "../formats/sensor-lines.ts";
import { Draft } from "../outputs/draft.ts";
import { formatRow, rounded } from "../outputs/write-table.ts";
import type { SensorSample } from "../sources/serial-sensor.ts";
import { SENSOR_TIME_COLUMN } from "../sources/recording-format.ts";

/** A board that makes up ever new labels must not make the table ever wider. */
const MOST_CHANNELS = 64;

export class SensorTable implements Disposable {
  readonly #columns: string[] = [];
  #file?: Draft;

  constructor(private path: string) {}

  /** The rows are with the system when this returns. The first of them make the file. */
  add(samples: SensorSample[]): void {
    const width = this.#columns.length;
    for (const name of samples.flatMap(({ channels }) => channels.map(columnName))) {
      const hasRoom = this.#columns.length < MOST_CHANNELS;
      if (hasRoom && !this.#columns.includes(name)) this.#columns.push(name);
    }
    if (this.#columns.length > width) this.#widen(this.#columns.length - width);
    const rows = samples.map(({ timeS, channels }) => {
      const values = new Map(channels.map((channel) => [columnName(channel), channel.value]));
      return formatRow([rounded(timeS, 6), ...this.#columns.map((name) => values.get(name))]);
    });
    this.#file?.append(rows.join(""));
  }

  [Symbol.dispose](): void {
    this.#file?.[Symbol.dispose]();
  }

  /** Replaces the file in one step, by one with so many more columns. */
  #widen(count: number): void {
    const rows = this.#file ? Deno.readTextFileSync(this.path).split("\n").slice(1, -1) : [];
    this[Symbol.dispose]();
    const file = this.#file = new Draft(this.path);
    file.append(formatRow([SENSOR_TIME_COLUMN, ...this.#columns]));
    file.append(rows.map((row) => `${row}${",".repeat(count)}\n`).join(""));
    file.publish();
  }
}

function columnName({ name, label, unit }: Channel): string {
  const withUnit = unit && name === label ? `${name} [${unit}]` : name;
  return nameKey(withUnit) === nameKey(SENSOR_TIME_COLUMN) ? `board ${withUnit}` : withUnit;
}
