import { encodeRegions, piecesOf } from '../../src-core/formats/export/export-regions';

/** What an export to `path` would write, in a buffer of its own. */
export function exportedBytes(path, regions, options = {}) {
  return new Uint8Array(
    Buffer.concat([...piecesOf(encodeRegions(path, regions, options))].map((piece) => Buffer.from(piece))),
  );
}

export const exportedText = (path, regions, options = {}) =>
  new TextDecoder().decode(exportedBytes(path, regions, options));
