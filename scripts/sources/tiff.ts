// The pages of a TIFF file, one at a time: a high-speed camera's film may be larger than memory.

import { GeoTIFF, GeoTIFFImage } from "npm:geotiff@3.0.5";
import { GoniotagError } from "../errors.ts";
import { withFile } from "../formats/file-error.ts";
import { rotationOfOrientation } from "./frame.ts";
import type { Pages } from "./read-picture.ts";
import { describedAs, stackLayout } from "./stack-layout.ts";
import { isUsualPage, TiffPixels } from "./tiff-pixels.ts";

type ByteSource = GeoTIFF["source"];

/** Where a page's directory lies, and how far beyond the pixels that it names its own are. */
interface PagePlace {
  offset: number;
  shift: number;
}

/** Null for a single picture of a rare kind, which is left to ffmpeg. */
export async function openTiff(path: string): Promise<Pages | null> {
  using file = new ByteFile(path);
  const first = await file.page().catch((error) => Promise.reject(file.fault(error, 0)));
  const { places, fault } = await findPages(file);
  const said = String(await first.fileDirectory.loadValue("ImageDescription") ?? "");
  if (places.length === 1 && (first.fileDirectory.getValue("Compression") ?? 1) === 1) {
    // Beyond 4 GB, ImageJ and tifffile may write one directory, and then all pages' pixels.
    const bytes = first.getWidth() * first.getHeight() * first.getBytesPerPixel();
    const stated = describedAs(said, "images") ??
      /^\{"shape": \[(\d+),.*"truncated": true/.exec(said)?.[1];
    const count = Math.min(Number(stated), file.size / bytes + 2);
    for (let page = 1; page < count; page++) places.push({ ...places[0], shift: page * bytes });
  }
  if (!fault && (places.length === 0 || (places.length === 1 && !isUsualPage(first)))) return null;
  const { pages, stepS } = stackLayout(path, said, places.length);
  return {
    count: pages.length,
    stepS,
    hasLayers: pages.length < places.length,
    async *read(color) {
      using file = new ByteFile(path);
      const pixels = new TiffPixels(path, color);
      for (const index of pages) {
        const { picture, orientation } = await file.page(places[index])
          .then((page) => pixels.read(page))
          .catch((error) => Promise.reject(file.fault(error, index)));
        yield { picture, file: path, rotationDeg: rotationOfOrientation(orientation) };
      }
      if (fault) throw fault;
    },
  };
}

/** Follows the chain of directories as far as it is whole, and leaves out thumbnails. */
async function findPages(file: ByteFile): Promise<{ places: PagePlace[]; fault?: GoniotagError }> {
  const [places, seen] = [[] as PagePlace[], new Set<number>()];
  try {
    for (let offset = (await file.header()).firstIFDOffset; offset !== 0;) {
      if (seen.has(offset)) throw new Error("its pages form a loop");
      seen.add(offset);
      const { fileDirectory } = await file.page({ offset, shift: 0 });
      const isThumbnail = (fileDirectory.getValue("NewSubfileType") ?? 0) & 1;
      if (!isThumbnail) places.push({ offset, shift: 0 });
      offset = fileDirectory.nextIFDByteOffset;
    }
    return { places };
  } catch (error) {
    return { places, fault: file.fault(error, places.length) };
  }
}

/** The open file. The library's own would give zeros for the pixels that a cut file lacks. */
class ByteFile implements Disposable {
  readonly size: number;
  readonly #file: Deno.FsFile;
  #tiff?: Promise<GeoTIFF>;

  constructor(private path: string) {
    this.#file = withFile(path, "read", () => Deno.openSync(path));
    this.size = this.#file.statSync().size;
  }

  async page(place?: PagePlace): Promise<GeoTIFFImage> {
    const { parser, littleEndian, firstIFDOffset } = await this.header();
    // Read lazily, a big-endian file's lists come out with their bytes swapped.
    parser.eager = true;
    const directory = await parser.parseFileDirectoryAt(place?.offset ?? firstIFDOffset);
    const page = new GeoTIFFImage(directory, littleEndian, false, this.#source(place?.shift ?? 0));
    if (page.getWidth() * page.getHeight() > 0) return page;
    throw new Error("a page has no size");
  }

  /** What to say of whatever went wrong after so many pages. */
  fault(error: unknown, pageCount: number): GoniotagError {
    if (error instanceof GoniotagError) return error;
    return new GoniotagError(
      `${this.path} is damaged or cut short (${error instanceof Error ? error.message : error}). ` +
        `${pageCount > 0 ? `It gave ${pageCount} pages. ` : ""}Copy or export it again.`,
    );
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }

  header(): Promise<GeoTIFF> {
    return this.#tiff ??= GeoTIFF.fromSource(this.#source());
  }

  /** Pixels, which have a `shift`, must be there in full. Directories are read with some to spare. */
  #source(shift?: number): ByteSource {
    const read = ({ offset, length }: { offset: number; length: number }) => {
      const start = offset + (shift ?? 0), available = Math.min(length, this.size - start);
      if (available < (shift === undefined ? 1 : length)) throw new Error("it ends too soon");
      const bytes = new Uint8Array(available);
      this.#file.seekSync(start, Deno.SeekMode.Start);
      for (let filled = 0; filled < available;) {
        const count = this.#file.readSync(bytes.subarray(filled));
        if (count === null) throw new Error("it ends too soon");
        filled += count;
      }
      return bytes.buffer;
    };
    return { fetch: (slices) => Promise.resolve(slices.map(read)) } as ByteSource;
  }
}
