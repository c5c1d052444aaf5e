// How an earlier output is told from a user's own file: by its first bytes, and never by its name.

/** Matches the start of a file of this kind that Goniotag wrote. `otherwise` words any other. */
export type OutputKind = Pick<RegExp, "test"> & { otherwise?: string };

/** What pictures, videos and documents carry in their metadata. */
export const SIGNATURE = "Made by Goniotag";

/** Enough to tell our tables apart, whose later columns depend on the rig or the sensor. */
const TELLING_COLUMNS = 6;

/** A table with these first columns. */
export function tableKind(columns: readonly string[]): OutputKind {
  return new RegExp(`^${RegExp.escape(columns.slice(0, TELLING_COLUMNS).join(","))}[,\n]`);
}

export const PAGE: OutputKind = /<meta name="generator" content="Goniotag">/;

/** A PNG or a JPEG from `pictureFile`. */
export const PICTURE: OutputKind = new RegExp(`^(?:.PNG|[^]{4,12}JFIF)[^]*${SIGNATURE}`);

export const VIDEO: OutputKind = new RegExp(`(?:ftyp|matroska)[^]*${SIGNATURE}`);

export const SVG: OutputKind = new RegExp(`<svg[^]*<!-- ${SIGNATURE} -->`);

/** A PDF stores its creator as UTF-16 in hexadecimal. */
const SIGNATURE_IN_PDF = SIGNATURE.replace(/./g, (c) => `00${c.charCodeAt(0).toString(16)}`);
export const PDF: OutputKind = new RegExp(`^%PDF[^]*/Creator <FEFF${SIGNATURE_IN_PDF}>`, "i");
