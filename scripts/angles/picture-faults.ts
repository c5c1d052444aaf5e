// Faults of the footage that spoil readings without causing gaps, found in a sparse sample of it.

import type { Picture } from "../core/types.ts";
import { unstretchedLuma } from "../core/video-levels.ts";
import { median } from "../math/statistics.ts";
import { option } from "../option-name.ts";
import type { FrameMeasurement } from "./measurement.ts";

/** Out of step with mains flicker at any usual frame rate. */
const LOOK_EVERY = 7;
/** Brightness is sampled on a grid with so many lines each way. */
const GRID = 32;
/** Bayer's colours, a band and an oval differ by more than these ratios. */
const LEAST_RATIO = { mosaic: 1.1, band: 1.04, oval: 1.07 };
/** Interlacing's teeth: so many rows in turn lighter and darker, each by so much, in so many places. */
const COMB = { rows: 6, levels: 14, places: 6 };
/** Sizes that camcorders and DVDs store with pixels that are not square. */
const ANAMORPHIC = /^7(?:04|20) × (?:480|486|576)$|^1440 × 1080$/;

const differs = (ratio: number, least: number) => ratio > least || ratio < 1 / least;
const gains = (grid: number[][], base: number[][]) =>
  grid.map((row, y) => row.map((level, x) => (level + 1) / (base[y][x] + 1)));
const filtered = (filter: string) => `ffmpeg -i IN -vf ${filter} -crf 12 OUT.mp4`;

export class PictureFaults {
  #frameCount = 0;
  #earlier?: { grid: number[][]; combs: Set<number> };
  readonly #counts = { mosaic: 0, combs: 0, bands: 0, ovals: 0 };
  #aspectSum = 0;
  /** Of pictures in which nothing corrects or shows the pixels' shape. */
  #uncheckedSize = "";

  add(picture: Picture | null, { markers, chains }: FrameMeasurement): void {
    if (!picture || this.#frameCount++ % LOOK_EVERY > 0) return;
    const { width, height } = picture, luma = unstretchedLuma(picture) ?? picture.luma;
    const lines = (side: number) => Array.from({ length: GRID }, (_, n) => n * side / GRID & ~1);
    const [grid, ...others] = [0, 1, width, width + 1].map((shift) =>
      lines(height).map((y) => lines(width).map((x) => luma[y * width + x + shift]))
    );
    const [right, below, across] = others.map((other) => median(gains(other, grid).flat()));
    const isMosaic = [right, across / below].some((gain) => differs(gain, LEAST_RATIO.mosaic));
    const combs = combsIn(luma, width), earlier = this.#earlier ?? { grid, combs };
    // Fine stripes in the scene stay where they are.
    const movedCount = combs.difference(earlier.combs).size;
    this.#counts.mosaic += Number(isMosaic);
    this.#counts.combs += Number(!isMosaic && movedCount >= Math.max(COMB.places, combs.size / 2));
    this.#counts.bands += Number(hasBands(gains(grid, earlier.grid)));
    this.#earlier = { grid, combs };
    if (chains[0].plane !== "none" || chains[0].status !== "ok") return;
    if (!markers.some(({ corners }) => corners)) this.#uncheckedSize = `${width} × ${height}`;
    const aspect = aspectOf(markers);
    if (!differs(aspect, LEAST_RATIO.oval)) return;
    this.#counts.ovals++;
    this.#aspectSum += aspect;
  }

  /** Each fault that was found, with its remedy. */
  hints(): string[] {
    const looks = Math.ceil(this.#frameCount / LOOK_EVERY);
    const { mosaic, combs, bands, ovals } = this.#counts;
    const aspect = (this.#aspectSum / ovals).toFixed(3), corners = option("referencePoints");
    return [
      mosaic > looks / 2 &&
      "the frames are a raw Bayer mosaic. Let the camera's software convert them to colour, or " +
        `smooth them: ${filtered('"convolution=0m=1 2 1 2 4 2 1 2 1:0rdiv=1/16"')}`,
      combs >= Math.max(2, looks / 100) &&
      "moving edges are combed, as in interlaced video that has lost its tag. Use the original, " +
        `or deinterlace it: ${filtered("yadif")}`,
      bands >= Math.max(2, looks / 3) &&
      "bands of light move over the picture, as a lamp's flicker draws them, and shift the " +
        "readings. Use daylight or a flicker-free lamp, or expose for 1/100 s (1/120 s on 60 Hz).",
      ovals > looks / 2 &&
      `the marks are ${aspect} times as high as wide, so the angles are wrong. If the camera ` +
        `looks from aside, add reference markers or ${corners}. If the video has lost the tag ` +
        `for its pixels' aspect, restore it: ${filtered(`setsar=${aspect}`)}`,
      looks > 1 && ANAMORPHIC.test(this.#uncheckedSize) &&
      `the pixels of ${this.#uncheckedSize} video are often not square. If round things look oval, ` +
        `the angles are wrong: give ${corners}, or restore the aspect, as by ${
          filtered("setdar=16/9")
        }`,
    ].flatMap((text) => text ? `Hint: ${text}` : []);
  }
}

function combsIn(luma: Uint8Array, width: number): Set<number> {
  const isComb = (at: number) => {
    const sign = Math.sign(luma[at + width] - luma[at]);
    for (let row = 0; row < COMB.rows; row++, at += width) {
      if (!((row % 2 ? -sign : sign) * (luma[at + width] - luma[at]) > COMB.levels)) return false;
    }
    return true;
  };
  const places = new Set<number>();
  for (let start = 0; start < luma.length - COMB.rows * width; start += COMB.rows * width) {
    for (let at = start; at < start + width - 1; at += 4) {
      if (isComb(at) && isComb(at + 1)) places.add(at);
    }
  }
  return places;
}

/** Whether many whole rows, or in a turned picture columns, grew lighter while many grew darker. */
function hasBands(rows: number[][]): boolean {
  const usual = median(rows.flat());
  return [rows, rows.map((_, x) => rows.map((row) => row[x]))].some((lines) =>
    [1, -1].every((sign) =>
      lines.filter((line) =>
        line.filter((gain) => (gain / usual) ** sign > LEAST_RATIO.band).length > 0.75 * GRID
      ).length >= GRID / 6
    )
  );
}

/** Height over width of what should be round or square, however it is turned; 1 unless all agree. */
function aspectOf(markers: FrameMeasurement["markers"]): number {
  const aspects = markers.map(({ corners, center }) => {
    const reach = (axis: number) =>
      Math.hypot(...(corners ?? []).map((at) => at[axis] - center[axis]));
    return reach(1) / reach(0);
  });
  const usual = median(aspects);
  return aspects.every((aspect) => Math.abs(aspect / usual - 1) < 0.03) ? usual : 1;
}
