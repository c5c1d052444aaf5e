import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { encodeJpeg, encodePng, type EncodePngOptions } from "../core/codec.ts";
import type { Picture } from "../core/types.ts";
import { SIGNATURE } from "./kinds.ts";

/** The magic number and the IHDR chunk, which must come first. */
const PNG_HEADER_BYTES = 33;

/** A picture as the signed JPEG or PNG that the name asks for. */
export function pictureFile(name: string, picture: Picture, png?: EncodePngOptions): Uint8Array {
  if (/\.jpe?g$/i.test(name)) {
    const file = encodeJpeg(picture);
    const comment = Buffer.from([0xff, 0xfe, 0, 2 + SIGNATURE.length, ...Buffer.from(SIGNATURE)]);
    // JFIF wants its own segment first.
    return inserted(file, 4 + (file[4] << 8 | file[5]), comment);
  }
  const text = Buffer.from(`tEXtSoftware\0${SIGNATURE}`);
  const chunk = Buffer.concat([uint32(text.length - 4), text, uint32(crc32(text))]);
  return inserted(encodePng(picture, png), PNG_HEADER_BYTES, chunk);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function inserted(file: Uint8Array, at: number, part: Uint8Array): Uint8Array {
  return Buffer.concat([file.subarray(0, at), part, file.subarray(at)]);
}
