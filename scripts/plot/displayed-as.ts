/** What a notebook shows, by media type. Pictures other than SVG are bare base64. */
export type MediaBundle = Record<string, string>;

/**
 * Makes `value` show itself in Deno's Jupyter kernel. The method is hidden, so the value still
 * compares, clones and serialises as the plain object that it was.
 */
export function displayedAs<Value extends object>(
  value: Value,
  display: () => MediaBundle | Promise<MediaBundle>,
): Value {
  const hidden = { value: display, configurable: true };
  return Object.defineProperty(value, Symbol.for("Jupyter.display"), hidden);
}
