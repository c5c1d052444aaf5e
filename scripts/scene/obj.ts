/**
 * Wavefront OBJ, as far as scenes need it: the outlines of named objects. obj-file-parser reads
 * "0,5" as 0, and cannot name the line of a fault.
 */
import { fail } from "../errors.ts";
import { parseNumber } from "../formats/parse-number.ts";
import { type ObjCorner, outlineOf } from "./obj-outline.ts";
import { isScenePoint } from "./places.ts";

/** The most faces into which a marker or an area of interest may be cut in an OBJ file. */
export const MAX_OBJECT_FACES = 10_000;

/** A face's line, with how many `v` and `vt` came before it, for negative indices. */
type Face = [lineIndex: number, positions: number, uvs: number];

/** What follows a line's keyword, continued past any backslash at the end of a line. */
function wordsAt(lines: string[], lineIndex: number): string[] {
  const parts: string[] = [];
  for (let at = lineIndex; at < lines.length; at++) {
    const part = lines[at].split("#")[0].trim();
    parts.push(part.replace(/\\$/, ""));
    if (!part.endsWith("\\") || /^\s*[a-z]/i.test(lines[at + 1] ?? "")) break;
  }
  return parts.join(" ").trim().split(/\s+/).slice(1);
}

/**
 * The objects whose names are wanted; the numbers of the others are never read. Groups count as
 * objects only in a file that has no `o` line.
 */
export function parseObj(text: string, file: string, isWanted: (name: string) => boolean) {
  const lines = text.replace(/^\ufeff/, "").split(/\r\n|\r|\n/);
  const opener = lines.some((line) => /^\s*o\s/i.test(line)) ? "o" : "g";
  const [positionLines, uvLines]: number[][] = [[], []];
  const objects: { name: string; line: number; faces: Face[] }[] = [];
  lines.forEach((line, at) => {
    const keyword = /^\s*(vt?|[fog])\s/i.exec(line)?.[1].toLowerCase();
    if (keyword === "v") positionLines.push(at);
    if (keyword === "vt") uvLines.push(at);
    if (keyword === "f") objects.at(-1)?.faces.push([at, positionLines.length, uvLines.length]);
    if (keyword !== opener) return;
    // A # is part of a marker's name, and opens a comment only after a space.
    objects.push({ name: line.trim().slice(1).split(/\s#\s/)[0].trim(), line: at + 1, faces: [] });
  });

  const failAt = (at: number, why: string) => fail(`${file}, line ${at + 1}: ${why}`);
  // By line, since several faces share each vertex.
  const parsed: number[][] = [];
  const numbersAt = (at: number, count: number) =>
    parsed[at] ??= wordsAt(lines, at).slice(0, count).map((word) => {
      // OBJ has no thousands separator, so a comma can only be a decimal one.
      const value = parseNumber(word.replace(",", "."));
      if (typeof value === "number" && !Number.isNaN(value)) return value;
      return failAt(at, `"${word.slice(0, 40)}" is not a number. Mend it.`);
    });
  const cornersOf = ([faceAt, positionsBefore, uvsBefore]: Face) =>
    wordsAt(lines, faceAt).map((word): ObjCorner => {
      const [index, uvIndex] = [positionsBefore, uvsBefore].map((before, part) => {
        const given = word.split("/")[part] ?? "";
        return /^-?\d+$/.test(given) ? Number(given) + (given[0] === "-" ? before : -1) : -1;
      });
      const at = positionLines[index] ?? failAt(
        faceAt,
        `the face names vertex "${word.split("/")[0].slice(0, 40)}", but the file has ` +
          `${positionLines.length}, counted from 1 through all objects. Export it again.`,
      );
      const position = numbersAt(at, 3);
      const uv = uvIndex in uvLines ? numbersAt(uvLines[uvIndex], 2) : [];
      if (isScenePoint(position)) return { index, position, uv };
      return failAt(at, "a vertex needs three numbers, within 100 km.");
    });

  return objects.filter(({ name }) => isWanted(name)).map(({ name, line, faces }) => ({
    name,
    line,
    /** To begin a message. */
    where: `${file}, line ${line}, object "${name.slice(0, 100)}"`,
    /** Null for a solid, a mesh in several parts, or a large mesh such as a scan. */
    outline: faces.length > MAX_OBJECT_FACES ? null : outlineOf(faces.map(cornersOf)),
  }));
}
