import { nameKey } from "../formats/column-name.ts";
import { option } from "../option-name.ts";
import type { StudyRow } from "./read-study.ts";
import type { StudyTrial } from "./study.ts";

/** What suggests a slip in a study's table, or trials that should not be pooled as they are. */
export function* doubtsOf(trials: StudyTrial[]): Generator<string> {
  const names = (some: StudyTrial[]) => some.map(({ name }) => name).join("; ");
  for (const some of Map.groupBy(trials, ({ group }) => group).values()) {
    const [fewer] = [1, -1].map((sign) => some.filter(({ bendSign }) => bendSign === sign))
      .sort((a, b) => a.length - b.length);
    if (fewer.length === 0) continue;
    yield `${
      names(fewer)
    }: the bend has the other sign than in the rest of the group, so the means ` +
      `cancel. If the camera stood on the other side, give ${option("sign", "positive")}.`;
  }
  for (const key of ["specimen", "group"] as const) {
    for (const alike of sharing(trials.map((trial) => trial[key]), nameKey)) {
      yield `The ${key}s "${alike.join('" and "')}" are kept apart. Check their spelling.`;
    }
  }
  const ungrouped = trials.filter(({ row }) => !row.group);
  if (ungrouped.length > 0 && ungrouped.length < trials.length) {
    yield `${names(ungrouped)}: no group is given, as after merged cells.`;
  }
  // One file may hold several trials, and one log may run through them, but not at the same times.
  const keys: Record<string, (row: StudyRow) => string> = {
    file: ({ file, options }) => `${[file, options.startS, options.endS]}`,
    "log and lag": ({ line, options }) => options.sensor ? JSON.stringify(options) : `${line}`,
  };
  for (const [what, keyOf] of Object.entries(keys)) {
    for (const rows of sharing(trials.map(({ row }) => row), keyOf)) {
      yield `Rows ${rows.map(({ line }) => line).join(", ")} name the same ${what}. Check them.`;
    }
  }
}

/** The sets of different items that share a key. */
function sharing<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  return [...Map.groupBy(new Set(items), keyOf).values()].filter(({ length }) => length > 1);
}
