/** Wavefront OBJ, as far as scenes need it: named objects and their faces. */
import { GoniotagError } from "../errors.ts";
import { parseNumber } from "../formats/parse-number.ts";
import type { Vector3 } from "../core/vector.ts";
import type { Point } from "../core/types.ts";
import { isScenePoint } from "./places.ts";

/** The most faces into which a marker or an area of interest may be cut in an OBJ file. */
export const MAX_OBJECT_FACES = 10_000;

export interface ObjCorner {
  /** Which `v` line of the file, from 0. */
  index: number;
  position: Vector3;
  uv?: Point;
}

export interface ObjObject {
  name: string;
  /** The file, line and name, to begin a message. */
  where: string;
  line: number;
  /** Looks the corners up only when called, and gives none for a large mesh such as a scan. */
  faces(): ObjCorner[][];
}

/** The lines that hold one kind of data, such as all `v`, by their index in the file. */
type Lines = number[];

/** Where each face is, with how many `v` and `vt` came before it, for negative indices. */
type FaceAt = [lineIndex: number, positions: number, uvs: number];

class ObjText {
  readonly lines: string[];
  readonly positions: Lines = [];
  readonly uvs: Lines = [];
  /** By line, since several faces share each vertex. */
  readonly #parsed = new Map<number, number[]>();

  constructor(text: string, readonly file: string) {
    this.lines = text.replace(/^\ufeff/, "").split(/\r\n|\r|\n/);
  }

  fail(lineIndex: number, why: string): never {
    throw new GoniotagError(`${this.file}, line ${lineIndex + 1}: ${why}`);
  }

  /** What follows the keyword, continued past any backslash at the end of a line. */
  #words(lineIndex: number): string[] {
    const parts: string[] = [];
    for (let at = lineIndex; at < this.lines.length; at++) {
      const part = this.lines[at].split("#")[0].trim();
      parts.push(part.replace(/\\$/, ""));
      if (!part.endsWith("\\") || /^\s*[a-z]/i.test(this.lines[at + 1] ?? "")) break;
    }
    return parts.join(" ").trim().split(/\s+/).slice(1);
  }

  #numbers(lineIndex: number, count: number): number[] {
    const numbers = this.#parsed.get(lineIndex) ??
      this.#words(lineIndex).slice(0, count).map((word) => {
        // OBJ has no thousands separator, so a comma can only be a decimal one.
        const value = parseNumber(word.replace(",", "."));
        if (typeof value === "number" && !Number.isNaN(value)) return value;
        return this.fail(lineIndex, `"${word.slice(0, 40)}" is not a number. Mend it.`);
      });
    this.#parsed.set(lineIndex, numbers);
    return numbers;
  }

  face([lineIndex, positionsBefore, uvsBefore]: FaceAt): ObjCorner[] {
    const resolve = (text: string, before: number) =>
      /^-?\d+$/.test(text) ? Number(text) + (text[0] === "-" ? before : -1) : -1;
    return this.#words(lineIndex).map((word) => {
      const [positionText, uvText = ""] = word.split("/");
      const index = resolve(positionText, positionsBefore);
      const at = this.positions[index] ?? this.fail(
        lineIndex,
        `the face names vertex "${positionText.slice(0, 40)}", but the file has ` +
          `${this.positions.length}, counted from 1 through all objects. Export it again.`,
      );
      const position = this.#numbers(at, 3);
      if (!isScenePoint(position)) this.fail(at, "a vertex needs three numbers, within 100 km.");
      const uvAt = this.uvs[resolve(uvText, uvsBefore)];
      const [u, v = 0] = uvAt === undefined ? [] : this.#numbers(uvAt, 2);
      return { index, position, uv: u === undefined ? undefined : [u, v] };
    });
  }
}

/** The objects of a file. Groups count as objects only in a file that has no `o` line. */
export function parseObj(text: string, file: string): ObjObject[] {
  const source = new ObjText(text, file);
  const opener = source.lines.some((line) => /^\s*o\s/i.test(line)) ? "o" : "g";
  const objects: ObjObject[] = [];
  let faces: FaceAt[] = [];
  source.lines.forEach((line, lineIndex) => {
    const keyword = /^\s*(vt?|[fog])\s/i.exec(line)?.[1].toLowerCase();
    if (keyword === "v") source.positions.push(lineIndex);
    else if (keyword === "vt") source.uvs.push(lineIndex);
    else if (keyword === "f") faces.push([lineIndex, source.positions.length, source.uvs.length]);
    else if (keyword === opener) {
      // A # is part of a marker's name, and opens a comment only after a space.
      const name = line.trim().slice(1).split(/\s#\s/)[0].trim();
      const own: FaceAt[] = faces = [];
      objects.push({
        name,
        line: lineIndex + 1,
        where: `${file}, line ${lineIndex + 1}, object "${name.slice(0, 100)}"`,
        faces: () => own.length > MAX_OBJECT_FACES ? [] : own.map((face) => source.face(face)),
      });
    }
  });
  return objects;
}
