// @ts-nocheck: tests carry no type annotations.
// Boards whose true times are known, behind an adapter that delivers in bursts.
import assert from "node:assert/strict";
import { SerialSensor } from "../../scripts/sources/serial-sensor.ts";
import { seededRandom } from "../support/random.ts";

const HOST_START_S = 1.8e9;
const newSensor = () => new SerialSensor({ name: "port", baudRate: 9600 });

/** Each sample's error in time. A line must end in its true time, which stands for the reading. */
function errorsOf(lineAt, { random, seconds = 20, burstS = 0.1, rateHz = 100 }) {
  const sensor = newSensor(), errors = [];
  let [printed, text] = [0, ""];
  for (let nowS = 0; nowS < seconds; nowS += random.uniform(0.2, 1) * burstS) {
    for (; printed / rateHz <= nowS; printed++) text += `${lineAt(printed / rateHz)}\r\n`;
    // A burst may end anywhere in a line.
    const cut = Math.max(0, text.length - random.integer(0, 5));
    const bytes = new TextEncoder().encode(text.slice(0, cut));
    text = text.slice(cut);
    for (const { timeS, channels } of sensor.take({ bytes, arrivedS: HOST_START_S + nowS })) {
      const trueS = channels.at(-1).value;
      errors.push({ trueS, errorS: timeS - HOST_START_S - trueS });
    }
  }
  assert.ok(errors.length > 0.95 * printed);
  const worstS = (fromS, toS = Infinity) =>
    Math.max(
      ...errors.filter(({ trueS }) => trueS >= fromS && trueS < toS).map((e) => Math.abs(e.errorS)),
    );
  return { sensor, worstS };
}

Deno.test("a board's own time takes out bursts of 100 ms, whatever its unit, start and drift", () => {
  const random = seededRandom(16);
  for (let trial = 0; trial < 24; trial++) {
    const [rate, startS] = [1 + random.uniform(-0.01, 0.01), random.uniform(0, 4000)];
    const ticks = (trueS, perS) => Math.floor((startS + trueS * rate) * perS);
    const lineAt = [
      (trueS) => `${ticks(trueS, 1e3)},${trueS}`,
      (trueS) => `micros:${ticks(trueS, 1e6) % 2 ** 32} p:${trueS}`,
      (trueS) => `{"t": ${ticks(trueS, 1e4) / 1e4}, "p": ${trueS}}`,
      (trueS) => `millis=${ticks(trueS, 1e3) % 2 ** 16}, p=${trueS}`,
    ][trial % 4];
    const { sensor, worstS } = errorsOf(lineAt, { random, seconds: trial < 4 ? 70 : 12 });
    assert.ok(sensor.hasOwnClock);
    // Within one interval of the board's, which is how closely a burst's end shows its clock.
    assert.ok(worstS(5) < 0.01 && worstS(0) < 0.1, `${lineAt(1)}: ${worstS(5)}, ${worstS(0)}`);
  }
});

Deno.test("a board that restarts, or spoils a count, is soon followed again", () => {
  const random = seededRandom(3);
  const counts = [(s) => 1000 * (s < 8 ? s + 50 : s - 8), (s) => 1000 * (s === 8 ? 9 * s : s)];
  for (const countAt of counts) {
    const { worstS } = errorsOf((s) => `ms:${Math.round(countAt(s))},p:${s}`, { random });
    assert.ok(worstS(5, 7.9) < 0.005 && worstS(13) < 0.005 && worstS(0) < 0.12, `${worstS(0)}`);
  }
});

Deno.test("what is no clock is not taken for one, and a burst's lines are spread", () => {
  const random = seededRandom(5);
  const notClocks = [(s) => Math.round(100 * s), (s) => 50 + 40 * Math.sin(s), Math.floor];
  for (const first of notClocks) {
    const { sensor, worstS } = errorsOf((s) => `${first(s)},${s}`, { random });
    assert.ok(!sensor.hasOwnClock && worstS(1) < 0.025, `${first}: ${worstS(1)}`);
  }
});

Deno.test("silence, garbage and words each get their own advice", () => {
  const why = (bytes) => {
    const sensor = newSensor();
    assert.deepEqual(sensor.take({ bytes, arrivedS: 0 }), []);
    return sensor.whyNoReadings();
  };
  assert.match(why(new Uint8Array()), /sent nothing/);
  assert.match(why(seededRandom(1).bytes(50_000)), /garbage at 9600 baud.*`baudRate`/);
  assert.match(why(new Uint8Array(99)), /garbage/);
  assert.match(why(new TextEncoder().encode("No sensor found\n")), /but "No sensor found/);
});
