/** A number for a reader: so many decimals, a true minus sign, and a dash where there is none. */
export function formatFixed(value: number | null | undefined, digits: number, unit = ""): string {
  if (typeof value !== "number" || !Number.isFinite(value)) return "–";
  const text = Math.abs(value).toFixed(digits);
  return (value < 0 && Number(text) !== 0 ? "−" : "") + text + unit;
}
