import { protocol, session, type WebContents } from 'electron';
import { CONTENT_SECURITY_POLICY } from '../src-core/host/protocol/bridge';
import { readBundle } from '../src-core/host/server/bundle';
import { PAGE_FOLDER } from './layout';

const SCHEME = 'voxform';
export const PAGE_URL = `${SCHEME}://app/`;

/** Must run before the application is ready. */
export function registerPageScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, codeCache: true } },
  ]);
}

/** Serves the bundle and nothing else, and grants the page no permission. */
export function servePage(): void {
  const bundle = readBundle(PAGE_FOLDER);
  protocol.handle(SCHEME, ({ url }) => {
    const file = url.startsWith(PAGE_URL) ? bundle.get(new URL(url).pathname) : undefined;
    if (!file) return new Response(null, { status: 404 });
    const headers = {
      'Content-Type': file.mediaType,
      'Content-Security-Policy': CONTENT_SECURITY_POLICY,
      'X-Content-Type-Options': 'nosniff',
    };
    return new Response(new Uint8Array(file.bytes), { headers });
  });
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  defaultSession.setPermissionCheckHandler(() => false);
  // The spelling checker would download its dictionaries.
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setSpellCheckerLanguages([]);
}

/** The page may reload itself, and go nowhere else. */
export function confine(contents: WebContents): void {
  contents.on('will-navigate', (event) => {
    if (event.url !== PAGE_URL) event.preventDefault();
  });
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
}
