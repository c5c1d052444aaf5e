/** The colours of dots, as people name them. Only a colour's hue counts. */
import { UsageError } from "../errors.ts";
import { nearestName } from "../formats/nearest-name.ts";
import { option } from "../option-name.ts";

/** Each has the hue of things that are sold under its name, which is not always a screen's. */
const NAMED: Record<string, string> = {
  red: "#ff0000",
  orange: "#ff7000",
  yellow: "#ffe600",
  green: "#00ff10",
  cyan: "#00e8ff",
  blue: "#0055ff",
  purple: "#9000ff",
  magenta: "#ff00d0",
  pink: "#ff0080",
};
const GREYS = ["white", "black", "grey", "gray", "silver"];
/** Channels that differ by fewer levels than this have no hue to speak of. */
const LEAST_CHROMA = 20;

/** A name or `#RRGGBB` as `#rrggbb`. */
export function parseColor(text: string): string {
  const name = `${text}`.trim().toLowerCase(), names = Object.keys(NAMED);
  if (names.includes(name)) return NAMED[name];
  const channels = /^#?([\da-f]{2})([\da-f]{2})([\da-f]{2})$/.exec(name)?.slice(1);
  const levels = channels?.map((pair) => parseInt(pair, 16)) ?? [];
  if (Math.max(...levels) - Math.min(...levels) >= LEAST_CHROMA) return `#${channels!.join("")}`;
  if (channels || GREYS.includes(name)) {
    throw new UsageError(
      `"${name}" has no hue to look for. Click such dots with ${option("points")}, or use ` +
        `${option("method", "dots")} for white ones on black.`,
    );
  }
  const nearest = nearestName(name, names);
  throw new UsageError(
    `"${name.slice(0, 40)}" is not a colour that is known.` +
      `${nearest ? ` Did you mean ${nearest}?` : ""} Give #RRGGBB or one of ${names.join(", ")}.`,
  );
}

export function colorName(color: string): string {
  return Object.keys(NAMED).find((name) => NAMED[name] === color) ?? color;
}
