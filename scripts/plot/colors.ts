/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
export const COLORS = {
  blue: "#0072b2",
  red: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  orange: "#e69f00",
  sky: "#56b4e9",
  ink: "#1c2430",
  grey: "#8a94a3",
} as const;

/** The colour of the series at `index`, repeating after eight. */
export function seriesColor(index: number): string {
  const palette = Object.values(COLORS);
  return palette[index % palette.length];
}

const RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [222, 200, 30]];

/** From dark violet at 0 to yellow at 1, for things in order, such as cycles. */
export function rampColor(share: number): string {
  const position = Math.min(1, Math.max(0, share || 0)) * (RAMP.length - 1);
  const stop = Math.min(RAMP.length - 2, Math.floor(position));
  const channels = RAMP[stop].map((from, channel) =>
    Math.round(from + (RAMP[stop + 1][channel] - from) * (position - stop))
  );
  return `#${channels.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}
