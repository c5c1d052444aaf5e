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
  return hex(
    RAMP[stop].map((from, channel) => from + (RAMP[stop + 1][channel] - from) * (position - stop)),
  );
}

/** The colour of one of `count` series. Beyond the palette they go round the hues, dark and light. */
export function distinctColor(index: number, count: number): string {
  if (count <= Object.keys(COLORS).length) return seriesColor(index);
  const wave = (third: number) => Math.cos(2 * Math.PI * (index / count + third / 3));
  return hex(
    [1, 0.8, 1].map((weight, third) =>
      weight * (index % 2 ? 150 + 100 * wave(third) : 85 + 85 * wave(third))
    ),
  );
}

/** A colour half way to white. */
export function paled(color: string): string {
  return hex([...Uint8Array.fromHex(color.slice(1))].map((value) => (value + 255) / 2));
}

function hex(channels: number[]): string {
  return `#${Uint8Array.from(channels, Math.round).toHex()}`;
}
