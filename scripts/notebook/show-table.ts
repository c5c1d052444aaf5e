import { counted } from "../formats/counted.ts";
import { displayedAs } from "../plot/displayed-as.ts";
import { html } from "../plot/html.ts";

/** A longer table shows only this many rows, half from each end. */
const PREVIEW_ROWS = 12;

/**
 * A copy of the list, still of plain objects, that displays itself as a table in a notebook.
 *
 * ```ts
 * showTable([{ trial: "A", peak_deg: 41.5 }, { trial: "B", peak_deg: null }]);
 * ```
 */
export function showTable<Row extends object>(rows: Iterable<Row>): Row[] {
  const all = [...rows];
  return displayedAs(all, () => {
    const shown = all.length > PREVIEW_ROWS
      ? [...all.slice(0, PREVIEW_ROWS / 2), null, ...all.slice(-PREVIEW_ROWS / 2)]
      : all;
    const columns = [...new Set(shown.flatMap((row) => Object.keys(row ?? {})))];
    const lines = shown.map((row) =>
      columns.map((column) => row ? String(row[column as keyof Row] ?? "") : "…")
    );
    const size = counted(all.length, "row");
    const head = html`<tr>${columns.map((column) => html`<th>${column}</th>`)}</tr>`;
    const body = lines.map((cells) =>
      html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`
    );
    const table = html`
      <table>
        <thead>${head}</thead>
        <tbody>${body}</tbody>
      </table>
    `;
    return {
      "text/html": html`${table}<p>${size}</p>`.markup,
      "text/plain": [...[columns, ...lines].map((cells) => cells.join("\t")), size].join("\n"),
    };
  });
}
