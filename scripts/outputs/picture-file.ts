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
  const chunk = Buffer.concat([Buffer.alloc(4), text, Buffer.alloc(4)]);
  chunk.writeUInt32BE(text.length - 4);
  chunk.writeUInt32BE(crc32(text), 4 + text.length);
  return inserted(encodePng(picture, png), PNG_HEADER_BYTES, chunk);
}

function inserted(file: Uint8Array, at: number, part: Uint8Array): Uint8Array {
  return Buffer.concat([file.subarray(0, at), part, file.subarray(at)]);
}
