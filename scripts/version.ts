/** The release. A test keeps it equal to the one in `deno.json`. */
export const VERSION = "0.1.0";

/** Before 2.8 Deno cannot import text, and 2.8.0 fails to load the commands side by side. */
export const OLDEST_DENO = "2.8.1";
