import type { OptionSpelling } from "../../scripts/option-name.ts";
import { flagName, type Flags } from "./flags.ts";

/** The library's options whose flags go by another name, or belong to another command. */
const RENAMED: OptionSpelling = {
  lagS: "--lag",
  column: "--sensor-column",
  timeColumn: "--sensor-time",
  timeUnit: "--sensor-time-unit",
  rateHz: "--sensor-rate",
  baudRate: "--baud",
};

/** The flag for each option that the library's messages may name. */
export function optionFlags(flags: Flags): OptionSpelling {
  const own = Object.keys(flags).map((key) => [key, `--${flagName(key)}`]);
  return { ...Object.fromEntries(own), ...RENAMED };
}
