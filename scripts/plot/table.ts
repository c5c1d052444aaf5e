import { gzipSync } from "node:zlib";
import { type Cell, formatTable } from "../outputs/write-table.ts";
import { formatFixed, formatUncertain } from "./format.ts";
import { type Html, html } from "./html.ts";
import { saveName } from "./parts.ts";

/** Longer tables are cut in the page, unless they are wanted `whole`. Their CSV has all rows. */
const SHOWN_ROWS = 200;

/** One column of a table. */
export interface TableColumn<Row = object> {
  /** The rows' key, and the column's name in the CSV. */
  key: string;
  /** The heading in the page, with the unit. */
  label: string;
  /** The decimals shown in the page. The CSV keeps them all. */
  digits?: number | ((row: Row) => number);
  /** The key of its uncertainty, which the page shows after ± and the CSV in the next column. */
  uncertaintyKey?: string;
  /** The key of how many it is the mean of, which follows that. */
  countKey?: string;
}

/** The columns in which some row has a value. */
export function filled(columns: TableColumn[], rows: Record<string, unknown>[]): TableColumn[] {
  return columns.filter(({ key }) => rows.some((row) => (row[key] ?? null) !== null));
}

/** A button that saves CSV text as `name`.csv. */
export function csvButton(name: string, csv: string): Html {
  // Without the byte-order mark, Excel misreads accents.
  const marked = /\P{ASCII}/u.test(csv) ? `\ufeff${csv}` : csv;
  const packed = gzipSync(marked, { level: 3 }).toString("base64");
  return html`<button data-save="${saveName(name, "csv")}" data-csv="${packed}">Save CSV</button>`;
}

/** A table with a caption and a button that saves it as `name`.csv. */
export function tableFigure<Row extends object>(
  table: {
    name: string;
    caption: string;
    columns: TableColumn<Row>[];
    rows: readonly Row[];
    whole?: boolean;
  },
): Html {
  const rows = table.rows as readonly (Row & Record<string, Cell>)[];
  const kinds = table.columns.map(({ key, digits }) =>
    digits !== undefined || rows.some((row) => typeof row[key] === "number") ? "number" : "text"
  );
  const head = table.columns.map(({ label }, i) => html`<th class="${kinds[i]}">${label}</th>`);
  const body = rows.slice(0, table.whole ? undefined : SHOWN_ROWS).map((row) => {
    const cells = table.columns.map(({ key, digits, uncertaintyKey = "", countKey = "" }, i) => {
      const value = row[key], uncertainty = row[uncertaintyKey];
      const text = typeof value === "number" && uncertaintyKey
        ? formatUncertain({ value, uncertainty: uncertainty as number ?? NaN })
        : shown(value, typeof digits === "function" ? digits(row) : digits);
      return html`<td class="${kinds[i]}">${text}${countKey in row && ` (${row[countKey]})`}</td>`;
    });
    return html`<tr>${cells}</tr>\n`;
  });
  const cut = rows.length > body.length &&
    ` The first ${SHOWN_ROWS} of ${rows.length} rows are shown; the CSV has them all.`;
  const button = csvButton(
    table.name,
    formatTable(
      table.columns.flatMap(({ key, uncertaintyKey, countKey }) =>
        [key, uncertaintyKey ?? [], countKey ?? []].flat()
      ),
      rows,
    ),
  );
  // deno-fmt-ignore
  return html`<figure><div class="scroll" tabindex="0"><table>
<thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>
<figcaption>${table.caption}${cut}${button}</figcaption></figure>\n`;
}

function shown(cell: Cell, digits?: number): string {
  if (typeof cell === "number" && digits !== undefined) return formatFixed(cell, digits);
  return cell === null || cell === undefined || Number.isNaN(cell) ? "–" : String(cell);
}
