// A network address, which may hold a password before its host, in its path or in its query.

/** What has a scheme, or starts as `user:password@`. */
export const ADDRESS = /\w+:\/\/.*|^[\w.-]{2,}:.*@.*/s;

/** Only the scheme and the host, which are safe to show and to store. */
export function shownAddress(address: string): string {
  const [, scheme = "", rest] = /^(\w+:\/\/)?(.*)/s.exec(address)!;
  return scheme + (/[/?#].*@/s.test(rest) ? "…" : rest.replace(/.*@|[/?#].*/gs, ""));
}
