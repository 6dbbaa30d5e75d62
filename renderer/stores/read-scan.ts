import type { OpenOptions } from '../../src-core/formats/scan';
import { FIRST_SCAN } from '../../src-core/host/protocol/project';
import { request } from '../bridge/connection';
import { useJobStore } from './jobs';
import type { OpenScan } from './scan';

/** With an `id` the scan is read beside those that are open, and without one it replaces them all. */
export async function readScan(
  path: string,
  options: OpenOptions,
  { id, fingerprint }: { id?: string; fingerprint?: string } = {},
): Promise<OpenScan> {
  const summary = await useJobStore().run('Opening', (call) =>
    request('scan.open', { path, options, fingerprint, id }, call),
  );
  return {
    id: id ?? FIRST_SCAN,
    summary,
    reference: { path: summary.path, options, fingerprint: summary.fingerprint },
  };
}
