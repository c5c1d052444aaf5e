/** Pixels that a user names: as they are typed, and whether they can be meant. */
import type { Picture, Point } from "../core/types.ts";
import { UsageError } from "../errors.ts";
import { parseLengthMm } from "../formats/length.ts";
import { option } from "../option-name.ts";
import type { Settings } from "./settings.ts";
import { traitsOf } from "./targets.ts";

/** Clicks that are nearer than this are one. */
const LEAST_APART_PX = 5;
const NUMBER = String.raw`-?\d+(?:\.\d+)?`;

/** Such as `120,340 260.5,330`. Brackets and semicolons, as other programs print them, may part them. */
export function parsePoints(text: string): Point[] {
  const pairs = text.replace(/[()[\];]+\s*,?/g, " ").replace(/\s*,\s*/g, ",").trim().split(/\s+/);
  if (!pairs.every((pair) => RegExp(`^${NUMBER},${NUMBER}$`).test(pair))) {
    throw new UsageError(
      `"${text.slice(0, 80)}" is not a list of pixels. Write "120,340 260.5,330", in quotes.`,
    );
  }
  return pairs.map((pair) => pair.split(",").map(Number) as Point);
}

/** Two pixels and the length between them, such as `100,500 400,500 12cm`. */
export function parseScale(text: string): NonNullable<Settings["scale"]> {
  const [, pixels, length] = /^(.*\S)\s+([\d.]+\s*[a-z]*)$/i.exec(text.trim()) ?? [];
  const [from, to, ...more] = pixels ? parsePoints(pixels) : [];
  if (to && more.length === 0) return { ends: [from, to], lengthMm: parseLengthMm(length) };
  throw new UsageError(`"${text.slice(0, 80)}" is not a ruler. Write "100,500 400,500 12cm".`);
}

/** Each list of clicks, with the option that gave it. */
function clicksIn({ chains, scale, referencePoints }: Settings) {
  const ofChains = chains.map(({ target }) => traitsOf(target));
  const corrections = chains.flatMap((chain) => chain.corrections ?? []);
  return [
    ...ofChains.map(({ options, clicks = [] }) => ({ name: Object.keys(options)[0], clicks })),
    ...corrections.map(({ clicks }) => ({ name: "corrections", clicks })),
    { name: "scale", clicks: scale?.ends ?? [] },
    { name: "referencePoints", clicks: referencePoints ?? [] },
  ];
}

export function checkClicks(settings: Settings): void {
  for (const { name, clicks } of clicksIn(settings)) {
    const isRepeated = ([x, y]: Point, i: number) =>
      clicks.slice(0, i).some(([u, v]) => Math.hypot(x - u, y - v) < LEAST_APART_PX);
    const repeated = clicks.find(isRepeated);
    if (repeated) throw new UsageError(`${option(name)} has ${repeated} twice, or nearly.`);
  }
  const turns = settings.referencePoints?.map(([x, y], i, all) => {
    const [[u, v], [s, t]] = [all[(i + 1) % 4], all[(i + 2) % 4]];
    return Math.sign((u - x) * (t - v) - (v - y) * (s - u));
  });
  if (turns && Math.abs(turns.reduce((a, b) => a + b)) < 4) {
    throw new UsageError(`${option("referencePoints")} needs four corners in order round them.`);
  }
}

export function checkClicksWithin({ width, height }: Picture, settings: Settings): void {
  for (const { name, clicks } of clicksIn(settings)) {
    const outside = clicks.find(([x, y]) => x < -1 || y < -1 || x > width || y > height);
    if (!outside) continue;
    throw new UsageError(
      `${option(name)}: ${outside} lies outside the picture, which is ${width}x${height}. Give ` +
        "x,y in pixels from its top left corner, at its full size.",
    );
  }
}
