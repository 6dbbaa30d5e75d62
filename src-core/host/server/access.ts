import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Any port, since an SSH tunnel may arrive from another. A name that merely resolves to loopback is refused. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

function sameText(a: string, b: string): boolean {
  const [left, right] = [Buffer.from(a), Buffer.from(b)];
  return left.length === right.length && timingSafeEqual(left, right);
}

/**
 * The path after `/TOKEN`, or null for a request that lacks the token, names another host or comes from another
 * site's page. The token is in the path, not in a cookie, which a browser would send to every port of the machine.
 */
export function admittedPath({ headers, url = '' }: IncomingMessage, token: string): string | null {
  if (!LOOPBACK_HOST.test(headers.host ?? '')) return null;
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) return null;
  const [, given = '', rest = ''] = /^\/([^/?]*)([^?]*)/.exec(url) ?? [];
  return sameText(given, token) ? rest : null;
}
