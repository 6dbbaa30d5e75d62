import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { InputError } from '../../errors';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export interface BundledFile {
  readonly mediaType: string;
  readonly bytes: Uint8Array;
}

/** The page's files by their URL paths. Requests are looked up here and never reach the file system. */
export function readBundle(folder: string): Map<string, BundledFile> {
  if (!existsSync(join(folder, 'index.html'))) {
    throw new InputError('no-bundle', `The window has not been built into ${folder}. Run "npm run build" first.`);
  }
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return new Map(
    names
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [
        name === 'index.html' ? '/' : `/${name.split(sep).join('/')}`,
        {
          mediaType: MEDIA_TYPES[extname(name)] ?? 'application/octet-stream',
          bytes: readFileSync(join(folder, name)),
        },
      ]),
  );
}
