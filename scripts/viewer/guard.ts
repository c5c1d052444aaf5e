// Who may see the camera. The server listens on loopback only; this keeps out the machine's other
// users, by a secret in the address, and the web sites open in the browser, by Host and Origin.

import { timingSafeEqual } from "node:crypto";

/** Any port will do, so that the page can be reached through an SSH tunnel. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/** Sent with every response: nothing from elsewhere, no framing, no copies kept. */
export const GUARD_HEADERS: Record<string, string> = {
  "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; " +
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; " +
    "frame-ancestors 'none'",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

/** 128 random bits as hexadecimal digits. */
export function newSecret(): string {
  return crypto.getRandomValues(new Uint8Array(16)).toHex();
}

/** Compares in a time that does not tell how much of `given` was right. */
export function isSecret(given: string, secret: string): boolean {
  const [left, right] = [given, secret].map((text) => new TextEncoder().encode(text));
  return left.length === right.length && timingSafeEqual(left, right);
}

/** Whether a request names this machine, and comes from our own page or from none. */
export function isFromOwnOrigin(headers: Headers): boolean {
  const host = headers.get("host") ?? "";
  const origin = headers.get("origin");
  return LOOPBACK_HOST.test(host) && (origin === null || origin === `http://${host}`);
}
