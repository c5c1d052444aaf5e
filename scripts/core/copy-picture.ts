import type { Picture } from "./types.ts";

/** A copy that stays valid when a source reuses its memory. */
export function copyPicture({ width, height, luma, rgb }: Picture): Picture {
  return { width, height, luma: new Uint8Array(luma), rgb: rgb && new Uint8Array(rgb) };
}

/** The same without its colour. */
export function greyCopy({ width, height, luma }: Picture): Picture {
  return copyPicture({ width, height, luma });
}

/** The memory to hand over to another thread with a copied picture, or a file's copied bytes. */
export function buffersOf(copy: Picture | Uint8Array): ArrayBuffer[] {
  const planes = copy instanceof Uint8Array ? [copy] : [copy.luma, copy.rgb];
  return planes.flatMap((plane) => plane ? [plane.buffer as ArrayBuffer] : []);
}
