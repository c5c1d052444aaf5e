// The sheets of an .xlsx workbook, each as the lines of a table with tabs between its cells.

import { posix } from "node:path";
import { GoniotagError } from "../errors.ts";
import { nameKey } from "./column-name.ts";
import { MAX_LINE_LENGTH, MAX_TEXT_BYTES } from "./read-text.ts";
import { MAX_TABLE_COLUMNS } from "./table-layout.ts";
import { ArchiveError, visitPart, type XmlVisitor } from "./zipped-xml.ts";

export { ArchiveError };

/** The most that one sheet unpacks to: Excel's million rows, of about 25 columns. */
export const MAX_SHEET_BYTES = 2 ** 30;
/** The most sheets that are searched for the table. */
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

async function visit(path: string, part: string | undefined, visitor: XmlVisitor): Promise<void> {
  if (part) { for await (const _ of visitPart(path, part, MAX_TEXT_BYTES, visitor)); }
}

/** The parts that one part links to, by the link's id and also by its kind. */
async function linksOf(path: string, part: string): Promise<Map<string, string>> {
  const folder = posix.dirname(part), links = new Map<string, string>();
  await visit(path, posix.join(folder, "_rels", `${posix.basename(part)}.rels`), {
    open(name, { Id, Type = "", Target = "" }) {
      if (name !== "Relationship") return;
      const target = posix.resolve("/", folder, Target).slice(1);
      links.set(Id, target).set(posix.basename(Type), target);
    },
  });
  return links;
}

/** Collects a text's runs, without the phonetic guide that Japanese text may have. */
function textCollector(): XmlVisitor & { take(): string } {
  let [collected, isGuide] = ["", false];
  return {
    open: (name) => isGuide ||= name === "rPh",
    close(name, text) {
      if (name === "rPh") isGuide = false;
      if (name === "t" && !isGuide && collected.length <= MAX_LINE_LENGTH) collected += text;
    },
    take() {
      const text = collected.replace(/_x000[9AD]_|[\t\r\n]/gi, " ").trim();
      collected = "";
      return text;
    },
  };
}

async function readStrings(path: string, part?: string): Promise<string[]> {
  const strings: string[] = [], collector = textCollector();
  await visit(path, part, {
    open: collector.open,
    close: (name, text) =>
      name === "si" ? strings.push(collector.take()) : collector.close!(name, text),
  });
  return strings;
}

/** What a number format shows, by its code or by its built-in id (ECMA-376, part 1, 18.8.30). */
function styleOf(id: number, code?: string): "date" | "time" | undefined {
  if (code === undefined) {
    if ((id >= 18 && id <= 22) || (id >= 45 && id <= 47)) return "time";
    return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58)
      ? "date"
      : undefined;
  }
  // Quoted and escaped letters, as in 0.0 "ms", and colours and locales in brackets are no fields.
  const fields = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  return /[hs]/i.test(fields) ? "time" : /[ymd]/i.test(fields) ? "date" : undefined;
}

async function readStyles(path: string, part?: string): Promise<Workbook["styles"]> {
  const codes = new Map<string, string>(), styles: Workbook["styles"] = [];
  let inCellStyles = false;
  await visit(path, part, {
    open(name, { numFmtId, formatCode }) {
      inCellStyles ||= name === "cellXfs";
      if (name === "numFmt") codes.set(numFmtId, formatCode);
      if (name === "xf" && inCellStyles) {
        styles.push(styleOf(Number(numFmtId), codes.get(numFmtId)));
      }
    },
    close: (name) => inCellStyles &&= name !== "cellXfs",
  });
  return styles;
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

function cellText(
  { strings, styles, epochDay }: Workbook,
  type: string,
  style: number,
  value: string,
): string {
  if (value === "") return "";
  if (type === "s") return strings[Number(value)] ?? "#REF!";
  if (type !== "n") return value.replace(/\s+/g, " ");
  const shown = styles[style], number = Number(value);
  return shown && number >= 0 ? momentOf(number, shown, epochDay) : value;
}

/** `A1` is in column 0. */
function columnOf(reference: string): number {
  return [.../^[A-Z]{0,3}/.exec(reference)![0]].reduce(
    (sum, letter) => 26 * sum + parseInt(letter, 36) - 9,
    0,
  ) - 1;
}

/** A sheet's rows, blank ones too, some hundreds at a time. */
async function* readRows(book: Workbook, part: string): AsyncGenerator<string[][]> {
  const refuse = (what: string): never => {
    throw new ArchiveError(
      `${book.path} has ${what}, which is the limit. Keep only what you need.`,
    );
  };
  const inline = textCollector(), rows: string[][] = [];
  let [cells, cell, value] = [[] as string[], {} as Record<string, string>, ""];
  let [rowCount, column, rowLength, sheetLength] = [0, -1, 0, 0];
  const visitor: XmlVisitor = {
    open(name, attributes) {
      if (name === "c") {
        [cell, value, column] = [
          attributes,
          "",
          attributes.r ? columnOf(attributes.r) : column + 1,
        ];
      } else if (name === "row") {
        const number = Math.max(Number(attributes.r) || 0, rowCount + 1);
        if (number > EXCEL_ROWS) refuse(`more than ${EXCEL_ROWS} rows`);
        while (++rowCount < number) rows.push([]);
        [cells, column, rowLength] = [[], -1, 0];
      } else inline.open!(name, attributes);
    },
    close(name, text) {
      if (name === "v") value = text.trim();
      else if (name === "row") rows.push(cells);
      else if (name !== "c") inline.close!(name, text);
      else {
        const content = cell.t === "inlineStr"
          ? inline.take()
          : cellText(book, cell.t ?? "n", Number(cell.s ?? 0), value);
        if (content === "") return;
        if (column >= MAX_TABLE_COLUMNS) refuse(`more than ${MAX_TABLE_COLUMNS} columns`);
        // One shared text can fill any number of cells.
        if ((rowLength += content.length) > MAX_LINE_LENGTH) {
          refuse(`a row of more than ${MAX_LINE_LENGTH} characters`);
        }
        if ((sheetLength += content.length) > MAX_SHEET_BYTES) {
          refuse(`more than ${MAX_SHEET_BYTES} characters`);
        }
        cells[column] = content;
      }
    },
  };
  for await (const _ of visitPart(book.path, part, MAX_SHEET_BYTES, visitor)) {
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
  const links = await linksOf(path, main),
    all: { name: string; part: string; isHidden: boolean }[] = [];
  let epochDay = UNIX_EPOCH_DAY.from1900;
  await visit(path, main.endsWith(".xml") ? main : undefined, {
    open(element, attributes) {
      const { name = "", state = "visible", date1904 } = attributes;
      if (date1904 === "1" || date1904 === "true") epochDay = UNIX_EPOCH_DAY.from1904;
      const [, id = ""] = Object.entries(attributes).find(([key]) => key.endsWith(":id")) ?? [];
      const part = links.get(id);
      if (element === "sheet" && part) all.push({ name, part, isHidden: state !== "visible" });
    },
  });
  if (all.length === 0) {
    throw new GoniotagError(
      `${path} is a ZIP archive, but no .xlsx workbook. Unpack it, or save the sheet as .xlsx or CSV.`,
    );
  }
  const named = all.find(({ name }) => name === wanted) ??
    all.find(({ name }) => nameKey(name) === nameKey(String(wanted))) ?? all[Number(wanted) - 1];
  const chosen = wanted === undefined
    ? all.filter(({ isHidden }) => !isHidden)
    : named
    ? [named]
    : [];
  if (chosen.length === 0 || chosen.length > MAX_SEARCHED_SHEETS) {
    const names = all.slice(0, 30).map(({ name }) => JSON.stringify(name)).join(", ");
    const fault = wanted === undefined
      ? `shows ${chosen.length} sheets`
      : `has no sheet ${JSON.stringify(wanted)}`;
    throw new GoniotagError(`${path} ${fault}. Choose one of ${names}, or save it by itself.`);
  }
  const strings = await readStrings(path, links.get("sharedStrings"));
  const book = { path, strings, styles: await readStyles(path, links.get("styles")), epochDay };
  return chosen.map(({ name, part }) => ({ name, open: () => openSheet(book, part) }));
}
