import { readHead } from './files/gzip';
import type { InputFile } from './files/input-file';

export type FormatName = 'nrrd' | 'nifti' | 'metaimage' | 'gipl' | 'raw';

const RAW_ENDING = /\.(raw|vol|bin|img|dat|zraw)(\.gz)?$/i;

/** Content decides, since endings are often wrong or missing. A known ending then gets its reader's own complaint. */
export function detectFormat(file: InputFile): FormatName | undefined {
  const head = readHead(file, 1024).toString('latin1');
  const hasEnding = (pattern: RegExp) => pattern.test(file.path);
  if (/^(\xef\xbb\xbf)?NRRD\d/.test(head)) return 'nrrd';
  if (/^n[i+]1\0/.test(head.slice(344)) || /^n[i+]2\0/.test(head.slice(4))) return 'nifti';
  if (/^\s*NDims\s*=/m.test(head) && /^\s*(ObjectType|DimSize)\s*=/m.test(head)) return 'metaimage';
  if (hasEnding(/\.(nrrd|nhdr)$/i)) return 'nrrd';
  if (hasEnding(/\.(nii|hdr)(\.gz)?$/i)) return 'nifti';
  if (hasEnding(/\.mh[ad]$/i)) return 'metaimage';
  if (hasEnding(/\.gipl(\.gz)?$/i)) return 'gipl';
  return hasEnding(RAW_ENDING) ? 'raw' : undefined;
}
