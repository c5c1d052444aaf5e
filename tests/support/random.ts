// @ts-nocheck: tests carry no type annotations.
/** Random values that are the same in every run with one seed (the Mulberry32 generator). */
export function seededRandom(seed) {
  let state = seed >>> 0;
  /** From 0 up to, but not including, 1. */
  const next = () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const uniform = (low = 0, high = 1) => low + (high - low) * next();
  /** Both ends are included. */
  const integer = (low, high) => Math.floor(uniform(low, high + 1));
  const normal = (mean = 0, sigma = 1) =>
    mean + sigma * Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next());
  const pick = (items) => items[integer(0, items.length - 1)];
  const bytes = (length) => new Uint8Array(length).map(() => integer(0, 255));

  function shuffled(items) {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = integer(0, last);
      [result[last], result[other]] = [result[other], result[last]];
    }
    return result;
  }

  /** A copy of some bytes or text with a few spans changed, dropped, repeated or cut off. */
  function damaged(original) {
    const isText = typeof original === "string";
    let items = Array.from(original);
    const stray = () => isText ? pick([..."019-+.,;:e\"'#{}[]<>/\\ \t\r\n\0é"]) : integer(0, 255);
    for (let edits = integer(1, 4); edits > 0; edits--) {
      const start = integer(0, items.length);
      const end = start + integer(1, 12);
      const [before, span, after] = [
        items.slice(0, start),
        items.slice(start, end),
        items.slice(end),
      ];
      items = pick([
        () => before.concat(span.map(stray), after),
        () => before.concat(stray(), span.slice(1), after),
        () => before.concat(stray(), span, after),
        () => before.concat(after),
        () => before.concat(span, span, after),
        () => before,
      ])();
    }
    return isText ? items.join("") : Uint8Array.from(items);
  }

  return { next, uniform, integer, normal, pick, bytes, shuffled, damaged };
}
