import { UsageError } from "../errors.ts";

export const MM_PER_INCH = 25.4;
/** Of a PDF. */
export const POINTS_PER_MM = 72 / MM_PER_INCH;

const MM_PER_UNIT = { mm: 1, cm: 10, m: 1000, in: MM_PER_INCH };

export type LengthUnit = keyof typeof MM_PER_UNIT;

/**
 * A positive length such as `35mm`, `3.5cm` or `1.4in`, in millimetres. A bare number is refused
 * unless `defaultUnit` says what it means.
 */
export function parseLengthMm(text: string, defaultUnit?: LengthUnit): number {
  const match = /^(\d+(?:\.\d*)?|\.\d+)\s*(mm|cm|m|in)?$/.exec(text.trim().toLowerCase());
  const value = Number(match?.[1]);
  if (!match || !(value > 0 && Number.isFinite(value * MM_PER_UNIT.m))) {
    throw new UsageError(`"${text}" is not a length above zero. Write it as 35mm, 3.5cm or 1.4in.`);
  }
  const unit = (match[2] as LengthUnit | undefined) ?? defaultUnit;
  if (!unit) throw new UsageError(`"${text}" needs a unit, as in ${value}mm or ${value}cm.`);
  // Rounded so that 1.4in is 35.56 and not 35.559999999999995.
  return Number((value * MM_PER_UNIT[unit]).toPrecision(12));
}
