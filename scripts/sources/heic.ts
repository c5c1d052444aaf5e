// An iPhone's photos. libheif joins their tiles and turns them upright, which few ffmpegs can.

import { Buffer } from "node:buffer";
import type { MainModule } from "npm:libheif-js@1.23.5/libheif-wasm/libheif.d.ts";
import { checkPixelCount, pictureOfSamples } from "../core/codec.ts";
import type { Picture } from "../core/types.ts";
import { GoniotagError } from "../errors.ts";
import type { RotationDeg } from "./frame.ts";

/** An object of libheif's, with its address. */
type Handle = ReturnType<MainModule["heif_context_alloc"]> & { $$: { ptr: number } };

interface Failure {
  code: unknown;
  message: string;
}

interface Decoded {
  image: Handle;
  channels: { data: Uint8Array; stride: number; width: number; height: number }[];
}

let loading: Promise<MainModule> | undefined;

async function load(): Promise<MainModule> {
  const { default: create } = await import("npm:libheif-js@1.23.5/libheif-wasm/libheif-bundle.mjs");
  return create() as unknown as MainModule;
}

/** Decodes a HEIC file's main picture. The package's wrapper prints errors, and hides the turn. */
export async function decodeHeic(
  bytes: Uint8Array,
  file: string,
  color: boolean,
): Promise<{ picture: Picture; rotationDeg?: RotationDeg }> {
  const heif = await (loading ??= load());
  const checked = <T extends object>(result: T | Failure): T => {
    if (!("code" in result) || result.code === heif.heif_error_code.heif_error_Ok) {
      return result as T;
    }
    throw new GoniotagError(
      `${file} is damaged, or is a rare kind of HEIC (${result.message.trim()}). ` +
        "Copy it again, or export it as a JPEG.",
    );
  };
  using cleanUp = new DisposableStack();
  const context = cleanUp.adopt(heif.heif_context_alloc() as Handle, heif.heif_context_free);
  checked(heif.heif_context_read_from_memory(context, bytes));
  const main = checked<Handle>(heif.heif_js_context_get_primary_image_handle(context));
  cleanUp.adopt(main, heif.heif_image_handle_release);
  const size = [heif.heif_image_handle_get_width(main), heif.heif_image_handle_get_height(main)];
  checkPixelCount(file, size[0], size[1]);
  const [{ heif_colorspace_RGB: space }, chromas] = [heif.heif_colorspace, heif.heif_chroma];
  const { image, channels: [{ data, stride, width, height }] } = checked<Decoded>(
    heif.heif_js_decode_image2(main, space, chromas.heif_chroma_interleaved_RGB),
  );
  cleanUp.adopt(image, heif.heif_image_release);
  const rgb = new Uint8Array(3 * width * height);
  for (let y = 0; y < height; y++) {
    rgb.set(data.subarray(y * stride, y * stride + 3 * width), 3 * width * y);
  }
  const picture = pictureOfSamples(rgb, { width, height, color });
  return { picture, rotationDeg: rotationOf(heif, context.$$.ptr, main.$$.ptr) };
}

/** The turn is a property of the picture. Its EXIF data only repeats that. */
function rotationOf(heif: MainModule, context: number, image: number): RotationDeg | undefined {
  const item = heif._heif_image_handle_get_item_id(image);
  const property = (type: string) => {
    const list = heif._malloc(4), fourcc = Buffer.from(type).readUInt32BE();
    const count = heif._heif_item_get_properties_of_type(context, item, fourcc, list, 1);
    const id = count > 0 ? heif.HEAPU32[list >>> 2] : undefined;
    heif._free(list);
    return id;
  };
  if (property("imir") !== undefined) return undefined;
  const turn = property("irot");
  if (turn === undefined) return 0;
  const anticlockwiseDeg = heif._heif_item_get_property_transform_rotation_ccw(context, item, turn);
  return (360 - anticlockwiseDeg) % 360 as RotationDeg;
}
