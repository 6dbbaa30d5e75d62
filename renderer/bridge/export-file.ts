import type { FileFilter } from '../../src-core/host/protocol/bridge';
import { baseName, safeFileName } from '../format';
import { useNoticeStore } from '../stores/notices';
import { bridge } from './connection';

/** Asks where to, has the host write there, and hands the result over. Undefined if the user declines. */
export async function exportFile<T>(
  suggestedName: string,
  filter: FileFilter,
  write: (path: string) => Promise<T>,
): Promise<T | undefined> {
  const path = await bridge.chooseToSave({
    title: `Export ${filter.name}`,
    purpose: 'export',
    suggestedName: safeFileName(suggestedName),
    filters: [filter],
  });
  if (path === null) return undefined;
  const result = await write(path);
  await bridge.deliver(path);
  useNoticeStore().confirm(`Exported ${baseName(path)}.`);
  return result;
}
