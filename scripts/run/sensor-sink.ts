import { readingScore } from "../formats/sensor-columns.ts";
import type { FrameMeasurement } from "../angles/measurement.ts";
import { counted } from "../formats/counted.ts";
import type { Channel } from "../formats/sensor-lines.ts";
import type { Frame } from "../sources/frame.ts";
import type { Clocked } from "../sources/host-clock.ts";
import type { SerialPort } from "../sources/serial-port.ts";
import { type SensorSample, SerialSensor } from "../sources/serial-sensor.ts";
import type { Sink } from "./pipeline.ts";
import type { Session } from "./session.ts";

/** By then a board has restarted, as it does when its port opens, and has begun to print. */
const FIRST_READING_S = 3;
/** A slow board is silent once it takes this many times its longest wait. */
const SILENCE_RATIO = 2;
/** The plot is no finer than this. */
const PLOT_STEP_S = 0.005;

/** Puts a board's readings on a camera's clock, into the recording and on the viewer. */
export class SensorSink implements Sink<FrameMeasurement> {
  readonly #sensor: SerialSensor;
  #session?: Session;
  #originS?: number;
  #hasWarned = false;
  /** The latest reading's time, and the longest wait for one so far. */
  #latest?: { timeS: number; waitS: number };
  #plotted?: { channel: Channel; timeS: number };

  /** Listens from now on, since a board may name its columns only as it starts. */
  constructor(private port: SerialPort) {
    this.#sensor = new SerialSensor(port);
    port.onBurst = (burst) => this.#take(this.#sensor.take(burst));
  }

  join(session: Session): void {
    this.#session = session;
    session.addSink(this);
  }

  onFrame({ timeS, originS }: Frame & Partial<Clocked>): void {
    this.#originS = originS;
    const { timeS: sinceS = 0, waitS = 0 } = this.#latest ?? {};
    const patienceS = Math.max(FIRST_READING_S, SILENCE_RATIO * waitS);
    if (this.#hasWarned || timeS - sinceS < patienceS) return;
    this.#hasWarned = true;
    const silence = `${this.port.name} has given no reading since ${sinceS.toFixed(1)} s. ` +
      "Check the board and its cable.";
    this.#session?.notify(this.#sensor.count === 0 ? this.#sensor.whyNoReadings() : silence);
  }

  /** For the end of the run. */
  summary(): string {
    const { count, hasOwnClock } = this.#sensor;
    if (count === 0) return this.#sensor.whyNoReadings();
    const clock = hasOwnClock ? "the board's own clock" : "their arrival";
    return `${this.port.name} gave ${counted(count, "line")} of readings, timed by ${clock}.`;
  }

  #take(onHostClock: SensorSample[]): void {
    const session = this.#session, originS = this.#originS;
    if (!session || originS === undefined) return;
    const samples = onHostClock.map((sample) => ({ ...sample, timeS: sample.timeS - originS }));
    for (const { timeS } of samples) {
      const waitS = this.#hasWarned ? 0 : timeS - (this.#latest?.timeS ?? timeS);
      this.#latest = { timeS, waitS: Math.max(waitS, this.#latest?.waitS ?? 0) };
      this.#hasWarned = false;
    }
    if (session.recording) session.recorder?.addSensor(samples);
    if (session.viewer) samples.forEach((sample) => this.#plot(sample, session));
  }

  /** Plots the channel that sounds most like a sensor's. Of equals it is the last, after any time. */
  #plot({ timeS, channels }: SensorSample, { viewer }: Session): void {
    const plotted = this.#plotted;
    const same = channels.find(({ name }) => name === plotted?.channel.name);
    const best = channels.reduce((a, b) => readingScore(b) >= readingScore(a) ? b : a);
    const isBetter = !plotted || readingScore(best) > readingScore(plotted.channel);
    const channel = isBetter ? best : same;
    if (!channel || (!isBetter && timeS - plotted.timeS < PLOT_STEP_S)) return;
    this.#plotted = { channel, timeS };
    viewer?.showSensor({ label: channel.label, unit: channel.unit ?? "" }, timeS, channel.value);
  }
}
