// What a board prints, as readings on the host's clock.

import { isTimeNamed } from "../formats/sensor-columns.ts";
import { isGarbled } from "../formats/sensor-fields.ts";
import { type Channel, SensorLines } from "../formats/sensor-lines.ts";
import { option } from "../option-name.ts";
import { BoardClock } from "./board-clock.ts";
import type { Burst } from "./serial-worker.ts";

/** The numbers of one line, and when they were taken. */
export interface SensorSample {
  timeS: number;
  channels: Channel[];
}

/** Longer than any line of readings. At a wrong baud rate a line may never end. */
const LONGEST_LINE = 4096;
/** No adapter holds lines back for longer, so after a longer silence the board itself was silent. */
const LONGEST_HOLD_S = 0.25;
/** So much of the latest text tells why there are no readings. */
const TELLING_LENGTH = 60;

export class SerialSensor {
  /** How many lines gave readings. */
  count = 0;
  /** Whether the board's own time placed the latest of them. */
  hasOwnClock = false;
  readonly #lines = new SensorLines();
  readonly #clock = new BoardClock();
  readonly #decoder = new TextDecoder();
  #unfinished = "";
  #latestText = "";
  #lastArrivedS?: number;
  #lastTimeS = -Infinity;

  constructor(private port: { name: string; baudRate: number }) {}

  /** The readings whose lines these bytes end. Their times never go back. */
  take({ bytes, arrivedS }: Burst): SensorSample[] {
    const text = this.#decoder.decode(bytes, { stream: true });
    this.#latestText = (this.#latestText + text).slice(-TELLING_LENGTH);
    const lines = (this.#unfinished + text).split(/[\r\n]/);
    this.#unfinished = lines.pop()!.slice(0, LONGEST_LINE);
    const readings = lines.map((line) => this.#lines.take(line)).filter((line) => line !== null);
    if (readings.length === 0) return [];
    this.count += readings.length;
    const timesS = this.#timesOf(readings, arrivedS);
    this.#lastArrivedS = arrivedS;
    return readings.map((channels, at) => ({
      timeS: this.#lastTimeS = Math.max(this.#lastTimeS, timesS[at]),
      channels,
    }));
  }

  /** Why no line has given readings, and what to do. */
  whyNoReadings(): string {
    const { name, baudRate } = this.port, text = this.#latestText;
    const rate = `give ${option("baudRate")} the rate that the board's program sets`;
    if (text === "") {
      return `The port ${name} has sent nothing. Check that the board prints, and ${rate}.`;
    }
    return isGarbled(text) || text.includes("\0")
      ? `The port ${name} sends garbage at ${baudRate} baud, which is the wrong rate: ${rate}.`
      : `The port ${name} sends no readings, but ${JSON.stringify(text)}. ` +
        "Print numbers, and end each line.";
  }

  #timesOf(readings: Channel[][], arrivedS: number): number[] {
    const counts = readings.map(boardTimeIn).filter(Number.isFinite);
    const stamped = counts.length > 0 ? this.#clock.stamp(counts, arrivedS) : null;
    this.hasOwnClock = stamped !== null;
    if (stamped) {
      // A line without a time belongs to the one before it.
      return readings.map((line) =>
        Number.isFinite(boardTimeIn(line)) ? stamped.shift()! : -Infinity
      );
    }
    // Lines that come together were printed one after another since the last came.
    const sinceS = arrivedS - (this.#lastArrivedS ?? arrivedS);
    const stepS = Math.min(LONGEST_HOLD_S, sinceS) / readings.length;
    return readings.map((_, at) => arrivedS - (readings.length - 1 - at) * stepS);
  }
}

/** What may be the board's time: a channel of such a name, or the first of several bare numbers. */
function boardTimeIn(channels: Channel[]): number {
  const isBare = channels.length > 1 && channels[0].name === "column 1";
  return (channels.find(isTimeNamed) ?? (isBare ? channels[0] : undefined))?.value ?? NaN;
}
