/** Calibration files: tells JSON, YAML and XML apart by their text, and parses each. */
import type { XmlElement } from "npm:@rgrove/parse-xml@5.0.0";
import { GoniotagError } from "../errors.ts";
import { MAX_JSON_DEPTH, parseJson } from "../formats/read-json.ts";
import { readText } from "../formats/read-text.ts";
import type { Optics } from "../core/types.ts";
import { opticsFromJson } from "./optics-from-json.ts";

/** The largest calibration file. OpenCV's, with the corners of 100 views, have about 0.2 MB. */
export const MAX_OPTICS_BYTES = 2 * 2 ** 20;

/** The most tokens in a YAML calibration file: about 100,000 numbers. */
export const MAX_YAML_TOKENS = 400_000;

/** An object from its entries, unless a key comes twice with different values. */
function toRecord(entries: [string, unknown][]): Record<string, unknown> {
  const seen = new Map<string, unknown>();
  for (const [key, value] of entries) {
    if (seen.has(key) && JSON.stringify(seen.get(key)) !== JSON.stringify(value)) {
      throw new Error(`"${key}" is given twice, with different values`);
    }
    seen.set(key, value);
  }
  return Object.fromEntries(seen);
}

/** The parser needs about a kilobyte for each token, so what is no calibration must not reach it. */
function checkYamlExtent(tokens: Iterable<string>): void {
  let count = 0, brackets = 0, blocksOnLine = 0;
  for (const token of tokens) {
    if (token === "[" || token === "{") brackets++;
    else if (token === "]" || token === "}") brackets = Math.max(0, brackets - 1);
    else if (token === "\n") blocksOnLine = 0;
    else if (brackets === 0 && ["-", "?", ":"].includes(token)) blocksOnLine++;
    if (brackets + blocksOnLine > MAX_JSON_DEPTH) {
      throw new Error(`it nests more than ${MAX_JSON_DEPTH} deep`);
    }
    if (++count > MAX_YAML_TOKENS) {
      throw new Error("it holds far more values than a calibration has");
    }
  }
}

async function parseYaml(text: string): Promise<unknown> {
  const { isMap, isNode, Lexer, parseAllDocuments } = await import("npm:yaml@2.9.1");
  // OpenCV's first line is not valid YAML, and neither is indenting with tabs.
  const standard = text.replace(/^%YAML.*/gm, "").replaceAll("\t", "  ");
  checkYamlExtent(new Lexer().lex(standard));
  // The parser's own check for repeated keys takes quadratic time.
  const documents = parseAllDocuments(standard, { uniqueKeys: false, logLevel: "silent" });
  return toRecord(documents.flatMap((document) => {
    if (document.errors.length > 0) throw document.errors[0];
    if (!isMap(document.contents)) return [];
    return document.contents.items.map(({ key, value }): [string, unknown] => [
      String(key),
      isNode(value) ? value.toJS(document) : value,
    ]);
  }));
}

async function parseXml(text: string): Promise<unknown> {
  const xml = await import("npm:@rgrove/parse-xml@5.0.0");
  const valueOf = (element: XmlElement): unknown => {
    const children = element.children.filter((child) => child instanceof xml.XmlElement);
    if (children.length === 0) return element.text;
    // OpenCV names the items of a list "_".
    if (children.every(({ name }) => name === "_")) return children.map(valueOf);
    return toRecord(children.map((child) => [child.name, valueOf(child)]));
  };
  const { root } = xml.parseXml(text.trimStart());
  return root && valueOf(root);
}

/** The optics in the text of a calibration file. `name` stands for it in messages. */
export async function parseOptics(text: string, name: string): Promise<Optics> {
  // Text copied from a web page brings no-break spaces and the lines of a code fence.
  const source = text.replace(/^\ufeff|^```.*/gm, "").replaceAll("\u00a0", " ");
  const start = source.trimStart()[0];
  if (start === undefined) throw new GoniotagError(`${name} is empty. Give a calibration file.`);
  if ("{[/".includes(start)) return opticsFromJson(parseJson(source, name), name);
  const [format, parse] = start === "<" ? ["XML", parseXml] : ["YAML", parseYaml];
  const value = await parse(source).catch((error: Error) => {
    const cause = error.message.split("\n")[0].replace(/:$/, "");
    throw new GoniotagError(
      `${name} cannot be read as ${format}: ${cause}. Mend it in an editor, or give a ` +
        "calibration in JSON, OpenCV's YAML or XML, or ROS's YAML.",
    );
  });
  return opticsFromJson(value, name);
}

/**
 * Reads a calibration: ArGaze's JSON, OpenCV's YAML, XML or JSON, ROS's or Kalibr's YAML,
 * MATLAB's as JSON, or Neon's `scene_camera.json`. The file's text decides which, not its name.
 *
 * ```ts
 * const optics = await readOptics("tests/fixtures/optics-v1.json");
 * console.log(`The focal length is ${optics.K[0][0]} px.`);
 * ```
 */
export async function readOptics(path: string): Promise<Optics> {
  return await parseOptics(await readText(path, { maxBytes: MAX_OPTICS_BYTES }), path);
}
