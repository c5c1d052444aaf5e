// @ts-nocheck: tests carry no type annotations.
/** Prints rows of cells in columns: the first to the left, the others to the right. */
export function printTable(title, rows) {
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => `${row[at] ?? ""}`.length)));
  console.log(`\n${title}`);
  for (const row of rows) {
    const cells = row.map((cell, at) => `${cell}`[at === 0 ? "padEnd" : "padStart"](widths[at]));
    console.log(`  ${cells.join("   ")}`.trimEnd());
  }
}

/** A target, and whether a figure meets it. */
export const verdict = (target, isMet) => `${target}: ${isMet ? "met" : "MISSED"}`;
