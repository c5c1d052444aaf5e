/** The first `most` items, as in "3, 4, 7 and 2 more". */
export function listed(items: readonly unknown[], most: number): string {
  const rest = items.length > most ? ` and ${items.length - most} more` : "";
  return items.slice(0, most).join(", ") + rest;
}
