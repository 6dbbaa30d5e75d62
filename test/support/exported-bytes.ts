import { encodeRegions, piecesOf } from '../../src-core/formats/export/export-regions';

/** What an export to `path` would write, in a buffer of its own. */
export function exportedBytes(path, regions, options = {}) {
  return new Uint8Array(
    Buffer.concat(Array.from(piecesOf(encodeRegions(path, regions, options)), (piece) => Buffer.from(piece))),
  );
}

export const exportedText = (path, regions, options = {}) =>
  new TextDecoder().decode(exportedBytes(path, regions, options));
