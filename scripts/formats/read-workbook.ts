// The sheets of an .xlsx workbook, each as the lines of a table with tabs between its cells.
// Workbook libraries were measured: they hold a whole sheet, take 5 times as long, or round times.

import { posix } from "node:path";
import { GoniotagError } from "../errors.ts";
import { nameKey } from "./column-name.ts";
import { MAX_LINE_LENGTH, MAX_TEXT_BYTES } from "./read-text.ts";
import { MAX_TABLE_COLUMNS } from "./table-layout.ts";
import { ArchiveError, readElements, type XmlElement } from "./zipped-xml.ts";

export { ArchiveError };

/** The most that one sheet unpacks to: Excel's million rows, of about 25 columns. */
export const MAX_SHEET_BYTES = 2 ** 30;
export const MAX_SEARCHED_SHEETS = 100;

const EXCEL_ROWS = 2 ** 20;
/** The table is as wide as the widest of so many first rows. What lies beyond has no name. */
const ROWS_FOR_WIDTH = 500;
const DAY_US = 86_400e6;
/** The day number of 1 January 1970, counted from 1900 and from 1904. */
const UNIX_EPOCH_DAY = { from1900: 25_569, from1904: 24_107 };

/** One sheet. Line numbers are its row numbers. */
export interface WorkbookSheet {
  name: string;
  /** A single column has no separator, since it may hold lines pasted from a serial monitor. */
  open(): Promise<{ lines: () => AsyncIterable<string[]>; separator?: "\t" }>;
}

/** What the cells of all sheets refer to. */
interface Workbook {
  path: string;
  strings: string[];
  /** By the index of a cell's style. */
  styles: ("date" | "time" | undefined)[];
  epochDay: number;
}

/** The elements of these names in a part other than a sheet, each as `convert` gives it. */
async function listOf<T>(
  path: string,
  part: string | undefined,
  names: string[],
  convert: (element: XmlElement) => T,
): Promise<T[]> {
  const batches = part ? readElements(path, part, names, MAX_TEXT_BYTES) : [];
  return (await Array.fromAsync(batches, (elements) => elements.map(convert))).flat();
}

/** The parts that one part links to, by the link's id and also by its kind. */
async function linksOf(path: string, part: string): Promise<Map<string, string>> {
  const folder = posix.dirname(part), links = new Map<string, string>();
  const list = posix.join(folder, "_rels", `${posix.basename(part)}.rels`);
  await listOf(path, list, ["Relationship"], ({ attributes: { Id, Type = "", Target = "" } }) => {
    const target = posix.resolve("/", folder, Target).slice(1);
    links.set(Id, target).set(posix.basename(Type), target);
  });
  return links;
}

/** A text's runs, without the phonetic guide that Japanese text may have. */
function textOf(element: XmlElement): string {
  const runs = ({ name, text, children }: XmlElement): string =>
    name === "t" ? text : name === "rPh" ? "" : children.map(runs).join("");
  return runs(element).replace(/_x000[9AD]_|[\t\r\n]/gi, " ").trim();
}

/** What a number format shows, by its code or by its built-in id (ECMA-376, part 1, 18.8.30). */
function styleOf(id: number, code?: string): "date" | "time" | undefined {
  if (code === undefined) {
    const isIn = (first: number, last: number) => id >= first && id <= last;
    if (isIn(18, 22) || isIn(45, 47)) return "time";
    return isIn(14, 17) || isIn(27, 36) || isIn(50, 58) ? "date" : undefined;
  }
  // Quoted and escaped letters, as in 0.0 "ms", and colours and locales in brackets are no fields.
  const fields = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  return /[hs]/i.test(fields) ? "time" : /[ymd]/i.test(fields) ? "date" : undefined;
}

async function readStyles(path: string, part?: string): Promise<Workbook["styles"]> {
  const formats = await listOf(path, part, ["numFmts/numFmt"], ({ attributes }) => attributes);
  const codes = new Map(formats.map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));
  const ids = await listOf(path, part, ["cellXfs/xf"], ({ attributes }) => attributes.numFmtId);
  return ids.map((id) => styleOf(Number(id), codes.get(id)));
}

/** A date cell holds a count of days. With 15 digits, that is good to 10 µs. */
function momentOf(days: number, style: "date" | "time", epochDay: number): string {
  const whole = Math.floor(days), us = Math.round((days - whole) * DAY_US / 10) * 10;
  const date = new Date((whole - epochDay) * DAY_US / 1000 + Math.floor(us / 1000));
  if (Number.isNaN(date.getTime())) return "#NUM!";
  const [day, clock] = date.toISOString().slice(0, -1).split("T");
  if (style === "date" && us === 0) return day;
  return `${days < 1 ? "" : `${day}T`}${clock}${String(us % 1000).padStart(3, "0")}`;
}

function cellText({ strings, styles, epochDay }: Workbook, cell: XmlElement): string {
  const { t: type = "n", s: style = 0 } = cell.attributes;
  if (type === "inlineStr") return textOf(cell);
  const value = cell.children.find(({ name }) => name === "v")?.text.trim() ?? "";
  if (value === "") return "";
  if (type === "s") return strings[Number(value)] ?? "#REF!";
  if (type !== "n") return value.replace(/\s+/g, " ");
  const shown = styles[Number(style)], number = Number(value);
  return shown && number >= 0 ? momentOf(number, shown, epochDay) : value;
}

/** `A1` is in column 0. */
function columnOf(reference: string): number {
  const letters = [.../^[A-Z]{0,3}/.exec(reference)![0]];
  return letters.reduce((sum, letter) => 26 * sum + parseInt(letter, 36) - 9, 0) - 1;
}

/** A sheet's rows, blank ones too, some hundreds at a time. */
async function* readRows(book: Workbook, part: string): AsyncGenerator<string[][]> {
  const refuse = (what: string): never => {
    throw new ArchiveError(
      `${book.path} has ${what}, which is the limit. Keep only what you need.`,
    );
  };
  let [rowCount, sheetLength] = [0, 0];
  for await (const elements of readElements(book.path, part, ["row"], MAX_SHEET_BYTES)) {
    const rows: string[][] = [];
    for (const { attributes, children } of elements) {
      const number = Math.max(Number(attributes.r) || 0, rowCount + 1), cells: string[] = [];
      if (number > EXCEL_ROWS) refuse(`more than ${EXCEL_ROWS} rows`);
      while (++rowCount < number) rows.push([]);
      let [column, rowLength] = [-1, 0];
      for (const cell of children) {
        column = cell.attributes.r ? columnOf(cell.attributes.r) : column + 1;
        const content = cellText(book, cell);
        if (content !== "") cells[column] = content;
        rowLength += content.length;
      }
      if (cells.length > MAX_TABLE_COLUMNS) refuse(`more than ${MAX_TABLE_COLUMNS} columns`);
      // One shared text can fill any number of cells.
      if (rowLength > MAX_LINE_LENGTH) refuse(`a row of more than ${MAX_LINE_LENGTH} characters`);
      sheetLength += rowLength;
      if (sheetLength > MAX_SHEET_BYTES) refuse(`more than ${MAX_SHEET_BYTES} characters`);
      rows.push(cells);
    }
    while (rows.length > 0) yield rows.splice(0, 100);
  }
}

async function openSheet(book: Workbook, part: string): ReturnType<WorkbookSheet["open"]> {
  let [width, count] = [0, 0];
  for await (const rows of readRows(book, part)) {
    width = Math.max(width, ...rows.map(({ length }) => length));
    if ((count += rows.length) >= ROWS_FOR_WIDTH) break;
  }
  const quote = (cell = "") =>
    width > 1 && cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
  const lineOf = (cells: string[]) =>
    cells.length === 0 ? "" : Array.from({ length: width }, (_, at) => quote(cells[at])).join("\t");
  return {
    separator: width > 1 ? "\t" : undefined,
    async *lines() {
      for await (const rows of readRows(book, part)) yield rows.map(lineOf);
      yield [""];
    },
  };
}

/** The sheet that is `wanted`, by name or by number from 1; or else those that are not hidden. */
export async function readSheets(path: string, wanted?: string | number): Promise<WorkbookSheet[]> {
  const main = (await linksOf(path, "")).get("officeDocument") ?? "xl/workbook.xml";
  const links = await linksOf(path, main);
  const book = main.endsWith(".xml") ? main : undefined;
  const entries = await listOf(path, book, ["workbookPr", "sheet"], (entry) => entry.attributes);
  const all = entries.flatMap(({ name = "", state = "visible", ...others }) => {
    const [, id = ""] = Object.entries(others).find(([key]) => key.endsWith(":id")) ?? [];
    return links.has(id) ? [{ name, part: links.get(id)!, isHidden: state !== "visible" }] : [];
  });
  if (all.length === 0) {
    throw new GoniotagError(
      `${path} is a ZIP archive, but no .xlsx workbook. Unpack it, or save the sheet as .xlsx or CSV.`,
    );
  }
  const named = all.find(({ name }) => name === wanted) ??
    all.find(({ name }) => nameKey(name) === nameKey(String(wanted))) ?? all[Number(wanted) - 1];
  const chosen = all.filter((sheet) => wanted === undefined ? !sheet.isHidden : sheet === named);
  if (chosen.length === 0 || chosen.length > MAX_SEARCHED_SHEETS) {
    const names = all.slice(0, 30).map(({ name }) => JSON.stringify(name)).join(", ");
    const fault = wanted === undefined
      ? `shows ${chosen.length} sheets`
      : `has no sheet ${JSON.stringify(wanted)}`;
    throw new GoniotagError(`${path} ${fault}. Choose one of ${names}, or save it by itself.`);
  }
  const is1904 = entries.some(({ date1904 }) => date1904 === "1" || date1904 === "true");
  const shared = {
    path,
    strings: await listOf(path, links.get("sharedStrings"), ["si"], textOf),
    styles: await readStyles(path, links.get("styles")),
    epochDay: is1904 ? UNIX_EPOCH_DAY.from1904 : UNIX_EPOCH_DAY.from1900,
  };
  return chosen.map(({ name, part }) => ({ name, open: () => openSheet(shared, part) }));
}
