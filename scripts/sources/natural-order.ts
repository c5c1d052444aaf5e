/**
 * Sorts names as people count: `frame2` before `frame10`, in any letter case. `Intl.Collator`
 * would depend on the machine's language, and so would the order of the frames.
 */
export function inNaturalOrder(names: readonly string[]): string[] {
  const compare = (a: string, b: string) => a < b ? -1 : Number(a > b);
  // A file name has at most 255 characters, so three digits hold any number's length.
  const byValue = (_: string, digits: string) => String(digits.length).padStart(3, "0") + digits;
  return names
    .map((name) => {
      const stem = name.replace(/\.[^.]*$/, "");
      return { name, key: stem.toLowerCase().replace(/0*(\d+)/g, byValue) };
    })
    .sort((a, b) => compare(a.key, b.key) || compare(a.name, b.name))
    .map(({ name }) => name);
}
