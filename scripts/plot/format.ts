/** A number for a reader: so many decimals, a true minus sign, and a dash where there is none. */
export function formatFixed(value: number | null | undefined, digits: number, unit = ""): string {
  if (typeof value !== "number" || !Number.isFinite(value)) return "–";
  const text = Math.abs(value).toFixed(digits);
  return (value < 0 && Number(text) !== 0 ? "−" : "") + text + unit;
}

/** A figure ± its uncertainty, both to the uncertainty's second digit, as the GUM advises. */
export function formatUncertain(
  { value, uncertainty }: { value: number; uncertainty: number },
  unit = "",
): string {
  if (Number.isNaN(uncertainty)) return formatFixed(value, sensorDigits([value]), unit);
  // Without noise, as in a simulation, six digits of the figure are enough.
  const size = Math.max(uncertainty, 1e-5 * Math.abs(value)) || 1;
  const digits = Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(size))));
  return `${formatFixed(value, digits)} ± ${formatFixed(uncertainty, digits, unit)}`;
}

/** The decimals that give the largest of a sensor's readings four digits, whatever its unit. */
export function sensorDigits(readings: number[]): number {
  const largest = readings.reduce((most, reading) => Math.max(most, Math.abs(reading) || 0), 0);
  return Math.min(12, Math.max(0, 3 - Math.floor(Math.log10(largest || 1))));
}

/** An uncertainty by itself, to two digits. */
export function formatSignificant(value: number, unit = ""): string {
  return value.toPrecision(value < 99 ? 2 : 3) + unit;
}
