import type { OpenOptions } from '../../src-core/formats/scan';
import { RequestError } from '../../src-core/host/protocol/messages';
import { FIRST_SCAN } from '../../src-core/host/protocol/project';
import { request } from '../bridge/connection';
import { baseName } from '../format';
import { useJobStore } from './jobs';
import { useScanStore, type OpenScan } from './scan';
import { bytesOf, keptOf } from './scan-memory';

/** Below this share of the limit, the open scans are not worth reading the next one's headers twice. */
const NEGLIGIBLE_SHARE = 0.05;

/** Whether a scan that fits into memory alone does not fit beside those that are open. */
export async function lacksRoom(path: string, options: OpenOptions): Promise<boolean> {
  const { all } = useScanStore();
  const heldBytes = all.reduce((sum, { summary }) => sum + bytesOf(summary), 0);
  if (all.length === 0 || heldBytes < NEGLIGIBLE_SHARE * all[0].summary.limitBytes) return false;
  const found = await useJobStore().run('Reading headers', (call) =>
    request('previews.describe', { path, options }, call),
  );
  const { bytes } = keptOf(found, options);
  return bytes <= found.limitBytes && heldBytes + bytes > found.limitBytes;
}

/** With an `id` the scan is read beside those that are open, and without one it replaces them all. */
export async function readScan(
  path: string,
  options: OpenOptions,
  { id, fingerprint }: { id?: string; fingerprint?: string } = {},
): Promise<OpenScan> {
  if (id !== undefined && fingerprint === undefined && (await lacksRoom(path, options))) {
    const message = `${baseName(path)} does not fit into memory beside what is open. Save your work, and open it by itself.`;
    throw new RequestError({ code: 'too-large', message });
  }
  const summary = await useJobStore().run('Opening', (call) =>
    request('scan.open', { path, options, fingerprint, id }, call),
  );
  return {
    id: id ?? FIRST_SCAN,
    summary,
    reference: { path: summary.path, options: summary.options, fingerprint: summary.fingerprint },
  };
}
