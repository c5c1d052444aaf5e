// @ts-nocheck: tests carry no type annotations.
// One signal, read 20 times a second from 0.35 s, in the layouts of instruments and other programs.

export const COUNT = 100;
export const timeAt = (i) => 0.35 + i / 20;
export const valueAt = (i) => Math.round(1000 * Math.sin(i / 7)) / 100;

const rows = (line, count = COUNT, first = 0) =>
  Array.from({ length: count }, (_, i) => `${line(first + i, valueAt(first + i))}\n`).join("");
const secondsAt = (i) => timeAt(i).toFixed(6);
/** Whole seconds, and the rest in parts of a second. */
const split = (i, parts) => [Math.floor((7 + i) / 20), (7 + i) % 20 * parts / 20];

const TDS_DETAILS = [
  "Record Length,1.000000e+02",
  "Sample Interval,5.000000e-02",
  "Trigger Point,-7.000000000000e+00",
  ...[",", ",", ","],
  "Source,CH1",
  "Vertical Units,V",
  "Vertical Scale,5.000000e+00",
  "Vertical Offset,0.000000e+00",
  "Horizontal Units,s",
  "Horizontal Scale,5.000000e-01",
  "Pt Fmt,Y",
  "Yzero,0.000000e+00",
  "Probe Atten,1.000000e+00",
  "Model Number,TDS2012C",
  "Serial Number,C010000",
  "Firmware Version,FV:v24.26",
];

/** A LabVIEW measurement file with a header before each block of so many samples. */
export function labView(samples, { hasTimes = true, line = (_, v) => v, names = "Pressure" } = {}) {
  const block = (first) =>
    `\t\nChannels\t1\t\nSamples\t${samples}\t\nDate\t2025/03/04\t\nTime\t14:38:12.25\t\n` +
    `Y_Unit_Label\tkPa\t\nX_Dimension\tTime\t\nX0\t${timeAt(first).toExponential(16)}\t\n` +
    `Delta_X\t0.050000\t\n***End_of_Header***\t\t\nX_Value\t${names}\tComment\n` +
    rows((i, v) => `${hasTimes ? secondsAt(i) : ""}\t${line(i, v)}`, samples, first);
  return "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nMulti_Headings\tYes\n" +
    `X_Columns\t${hasTimes ? "One" : "No"}\nDate\t2025/03/04\n***End_of_Header***\t\n` +
    Array.from({ length: COUNT / samples }, (_, n) => block(n * samples)).join("");
}

export const INSTRUMENT_LOGS = {
  "ROS 2": "header.stamp.sec,header.stamp.nanosec,header.frame_id,fluid_pressure,variance\n" +
    rows((i, v) => `${split(i, 1e9)},rig,${v},0.0`),
  "ROS 2 without names": rows((i, v) => `${split(i, 1e9)},rig,${v},0.0`),
  "ROS 2 as JSON": rows((i, data) => {
    const [sec, nanosec] = split(i, 1e9);
    return JSON.stringify({ header: { stamp: { nanosec, sec } }, data });
  }),
  "ROS 1": "seq,secs,nsecs,data\n" + rows((i, v) => `${i},${split(i, 1e9)},${v}`),
  "a timeval": "tv_sec;tv_usec;level\n" + rows((i, v) => `${split(i, 1e6).join(";")};${v}`),
  "Rigol DS1000Z": "X,CH1,Start,Increment,\nSequence,Volt,3.500000e-01,5.000000e-02\n" +
    rows((i, v) => `${i},${v.toExponential(2)},`),
  "Rigol with two channels, from sample 22":
    "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-7.500000e-01,5.000000e-02\n" +
    rows((i, v) => `${i + 22},${v.toExponential(2)},4.00e-02,`),
  "Rigol DHO": "CH1V,t0 =3.500000e-01, tInc = 5.000000e-02,\n" +
    rows((_, v) => `${v.toExponential(6)},,`),
  "Siglent": "Record Length,Analog:100\nSample Interval,CH1:0.05\nVertical Units,CH1:V\n" +
    "Horizontal Scale,0.5\n\nSource,CH1\nSecond,Volt\n" + rows((i, v) => `${secondsAt(i)},${v}`),
  "Tektronix TDS": rows((i, v) => `${TDS_DETAILS[i] ?? ","},,  ${secondsAt(i)},  ${v},`),
  "Tektronix MSO": "Model,MSO46\n\nWaveform Type,ANALOG\nHorizontal Units,s\n" +
    "Sample Interval,5.00000000e-02\nRecord Length,100\nVertical Units,V\n\nTIME,CH1\n" +
    rows((i, v) => `${secondsAt(i)},${v}`),
  "an interval with its unit": "Channel:,CH1\nStart:,350ms\nTime interval:,50000.0uS\n\n" +
    "index,CH1_Voltage(mV)\n" + rows((i, v) => `${i},${v}`),
  "a rate in a comment": "# Baud rate: 9600\n# Sample rate: 0.02 kHz\n# t0 = 0.35 s\nforce\n" +
    rows((_, v) => v),
  "LabVIEW": labView(10),
  "LabVIEW with a header for each sample": labView(1),
  "LabVIEW with commas": labView(5).replaceAll("\t", ","),
  "LabVIEW without times, in decimal commas": labView(20, { hasTimes: false }).replaceAll(".", ","),
  "LabVIEW with times for each channel": labView(25, {
    names: "Flow\tX_Value\tPressure",
    line: (i, v) => `${i % 3}\t${secondsAt(i)}\t${v}`,
  }).replace(/^[\d.]+(?=\t)/gm, (seconds) => (2 * seconds).toFixed(6)),
  "another logger's blocks": Array.from(
    { length: COUNT / 20 },
    (_, n) =>
      `Block,${n}\nGain,2\nRange,10\ntime_s,load\n` +
      rows((i, v) => `${secondsAt(i)},${v}`, 20, 20 * n),
  ).join(""),
};
