// A TIFF page's samples, of whatever depth, as a picture of 8 bits.

import { BaseDecoder, type GeoTIFFImage, type Pool, type TypedArray } from "npm:geotiff@3.0.5";
import { checkPixelCount, pictureOfSamples, unpackLzw } from "../core/codec.ts";
import type { Picture } from "../core/types.ts";
import { GoniotagError } from "../errors.ts";

const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, yCbCr: 6 };
const COMPRESSION = { none: 1, lzw: 5, jpeg: 7, deflate: 8, oldDeflate: 32946, packBits: 32773 };
const FLOATING_POINT = 3;

/** The library's own is slow, and fails on files that fill the table to its end. */
class LzwDecoder extends BaseDecoder {
  override decodeBlock(packed: ArrayBuffer): ArrayBuffer {
    const { tileWidth, tileHeight, bitsPerSample, planarConfiguration } = this.parameters;
    const bits = [...bitsPerSample as Uint16Array];
    const pixelBits = bits[0] * (planarConfiguration === 2 ? 1 : bits.length);
    const byteCount = Math.ceil(tileWidth * pixelBits / 8) * tileHeight;
    return unpackLzw(new Uint8Array(packed), byteCount).buffer as ArrayBuffer;
  }
}

/** The library takes another decoder in the guise of a pool of workers. */
function decodersFor(page: GeoTIFFImage): Pool | null {
  if (tag(page, "Compression", 1) !== COMPRESSION.lzw) return null;
  const bindParameters = (_: number, parameters: BaseDecoder["parameters"]) =>
    new LzwDecoder({ ...parameters, tileHeight: page.getTileHeight() });
  return { bindParameters } as unknown as Pool;
}

const tag = (page: GeoTIFFImage, name: string, otherwise: number) =>
  Number(page.fileDirectory.getValue(name as "Compression") ?? otherwise);

/** Whether the library reads such a page rightly. It garbles some that it does not refuse. */
export function isUsualPage(page: GeoTIFFImage): boolean {
  const [bits, compression] = [page.getBitsPerSample(), tag(page, "Compression", 1)];
  const photometric = tag(page, "PhotometricInterpretation", PHOTOMETRIC.blackIsZero);
  return Object.values(COMPRESSION).includes(compression) &&
    Object.values(PHOTOMETRIC).includes(photometric) &&
    (photometric !== PHOTOMETRIC.yCbCr || compression === COMPRESSION.jpeg) &&
    (bits === 8 || compression !== COMPRESSION.jpeg) &&
    (bits % 8 === 0 || page.getSamplesPerPixel() === 1) &&
    (bits === 8 || page.littleEndian || tag(page, "Predictor", 1) === 1) &&
    tag(page, "FillOrder", 1) === 1;
}

/** Reads the pages of one file. */
export class TiffPixels {
  /** Over all pages so far, so that a film does not flicker. */
  #highest = 0;

  constructor(private path: string, private color: boolean) {}

  async read(page: GeoTIFFImage): Promise<{ picture: Picture; orientation: number }> {
    const [width, height] = [page.getWidth(), page.getHeight()];
    checkPixelCount(this.path, width, height);
    if (!isUsualPage(page)) {
      throw new GoniotagError(
        `${this.path} is a rare kind of TIFF. Save it in grey or RGB, without compression.`,
      );
    }
    const [samples, orientation] = [await this.#bytesOf(page), tag(page, "Orientation", 1)];
    const picture = pictureOfSamples(samples, { width, height, color: this.color, orientation });
    return { picture, orientation };
  }

  async #bytesOf(page: GeoTIFFImage): Promise<Uint8Array> {
    const photometric = tag(page, "PhotometricInterpretation", PHOTOMETRIC.blackIsZero);
    const how = { interleave: true, pool: decodersFor(page) } as const;
    if (photometric > PHOTOMETRIC.rgb) {
      return new Uint8Array(await page.readRGB(how) as TypedArray);
    }
    const hasAlpha = page.fileDirectory.getValue("ExtraSamples")?.[0] ? 1 : 0;
    const colors = photometric === PHOTOMETRIC.rgb ? 3 : 1;
    const samples = Array.from({ length: colors + hasAlpha }, (_, index) => index);
    const values = await page.readRasters({ samples, ...how }) as TypedArray;
    const scale = 256 / this.#levelCount(page, values);
    const bytes = new Uint8Array(values.length);
    for (let at = 0; at < bytes.length; at++) {
      bytes[at] = Math.max(0, Math.min(255, values[at] * scale));
    }
    if (photometric === PHOTOMETRIC.whiteIsZero) {
      for (let at = 0; at < bytes.length; at += samples.length) bytes[at] ^= 255;
    }
    return bytes;
  }

  /** Cameras store 10, 12 or 14 bits in the low end of 16, and the picture would come out black. */
  #levelCount(page: GeoTIFFImage, values: TypedArray): number {
    const bits = page.getBitsPerSample();
    if (bits <= 8) return bits === 8 ? 256 : 2 ** bits - 1;
    let highest = this.#highest;
    for (let at = 0; at < values.length; at++) if (values[at] > highest) highest = values[at];
    this.#highest = highest;
    if (page.getSampleFormat() === FLOATING_POINT) return highest;
    return Math.max(256, 4 ** Math.ceil(Math.log2(highest + 1) / 2));
  }
}
