// Splits CSV by its quoting rules. The only module that knows which package applies them.

import Papa from "npm:papaparse@5.7.2";

/** What stands between cells. A space stands for any run of spaces and tabs. */
export type Separator = "," | ";" | "\t" | "|" | " ";

interface Parsed {
  data: string[][];
  errors: { code: string }[];
}

/** Splits one record into trimmed cells. Gives null where a quoted cell runs on past its end. */
export function cellSplitter(separator: Separator): (record: string) => string[] | null {
  const parser = new Papa.Parser({ delimiter: separator, newline: "\n" });
  // The package takes a quote for text unless it follows the separator at once.
  const paddedQuote = new RegExp(`("[^"]*"?)|(^|[${separator}]) +(?=")`, "g");
  const splitQuoted = (text: string): string[] | null => {
    const tight = text.replace(paddedQuote, "$1$2").trimEnd();
    const { data, errors }: Parsed = parser.parse(tight, 0, false);
    if (errors[0]?.code === "MissingQuotes") return null;
    // Any other error is text after a closing quote, as in a title: "Big" actuator.
    return errors.length > 0 ? text.split(separator) : data[0];
  };
  return (record) => {
    const text = separator === " " ? record.trim().replace(/\s+/g, " ") : record;
    const cells = text.includes('"') ? splitQuoted(text) : text.split(separator);
    // Most lines have no spaces to trim.
    return cells && /\s/.test(text) ? cells.map((cell) => cell.trim()) : cells;
  };
}
