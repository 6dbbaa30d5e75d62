import { zipSync } from 'fflate';
import type { Drop } from '../../src-core/host/protocol/bridge';
import type { HostClient, RequestOptions } from '../../src-core/host/protocol/client';
import { baseName } from '../format';

type Request = HostClient['request'];

const CHUNK_BYTES = 2 ** 23;
/** Small files are bound by round trips, which a few at a time hide. */
const FILES_AT_ONCE = 4;
/** A browser reads an object URL after the click has returned. */
const URL_LIFETIME_MS = 60_000;

/** Copies what was dropped to the host, and gives the paths of its topmost files and folders there. */
export async function upload(request: Request, drop: Drop, { signal, progress }: RequestOptions): Promise<string[]> {
  const files = await drop.listContents();
  const { folder, separator } = await request('transfer.begin', undefined);
  const tops = [...new Set(files.map(({ relativePath }) => relativePath.split('/')[0]))];
  // Loose files make a scan that is named after their folder.
  const prefix = tops.length > 1 ? `Dropped files${separator}` : '';
  const totalBytes = files.reduce((sum, { file }) => sum + file.size, 1);
  const queue = files.values();
  let sentBytes = 0;
  async function sendFiles(): Promise<void> {
    for (const { file, relativePath } of queue) {
      for (let offset = 0; offset === 0 || offset < file.size; offset += CHUNK_BYTES) {
        const bytes = new Uint8Array(await file.slice(offset, offset + CHUNK_BYTES).arrayBuffer());
        await request('transfer.append', { folder, name: prefix + relativePath, bytes }, { signal });
        progress?.('Receiving the files', (sentBytes += bytes.length) / totalBytes);
      }
    }
  }
  const failure = (await Promise.allSettled(Array.from({ length: FILES_AT_ONCE }, sendFiles))).find(
    (result) => result.status === 'rejected',
  );
  if (failure) {
    await request('transfer.end', { folder });
    throw failure.reason;
  }
  return tops.map((top) => folder + separator + prefix + top);
}

async function fetchFile(request: Request, folder: string, name: string): Promise<Blob> {
  let blob = new Blob([], { type: 'application/octet-stream' });
  for (;;) {
    const chunk = await request('transfer.read', { folder, name, offset: blob.size });
    if (chunk.length === 0) return blob;
    blob = new Blob([blob, chunk], { type: blob.type });
  }
}

/** Downloads what was written into the path's folder: the one file, or a zip archive of several. */
export async function download(request: Request, path: string): Promise<void> {
  const chosen = baseName(path);
  const folder = path.slice(0, -chosen.length - 1);
  const names = (await request('folder.list', { path: folder })).entries.map(({ name }) => name);
  const link = document.createElement('a');
  if (names.length === 1) {
    link.download = names[0];
    link.href = URL.createObjectURL(await fetchFile(request, folder, names[0]));
  } else {
    const contents: Record<string, Uint8Array> = {};
    for (const name of names)
      contents[name] = new Uint8Array(await (await fetchFile(request, folder, name)).arrayBuffer());
    link.download = `${chosen.replace(/\.[^.]*$/, '')}.zip`;
    link.href = URL.createObjectURL(new Blob([zipSync(contents, { level: 0 }) as BlobPart]));
  }
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFETIME_MS);
  await request('transfer.end', { folder });
}
