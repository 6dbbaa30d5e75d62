import { isProjectPath } from '../../src-core/host/protocol/project';
import { baseName } from '../format';

const DETACHED_HEADER = /\.(mhd|nhdr|hdr|dat|vgi)$/i;

/** Several things dropped together are one scan: a project, a header with its data, or the files of one folder. */
export function pathToOpen(paths: readonly string[]): string | undefined {
  const [first] = paths;
  if (paths.length < 2) return first;
  const headers = paths.filter((path) => DETACHED_HEADER.test(path));
  const folder = first.slice(0, first.lastIndexOf(baseName(first)));
  return paths.find(isProjectPath) ?? (headers.length === 1 ? headers[0] : folder);
}
