import { constants, crc32, deflateRawSync } from 'node:zlib';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import type { Volume } from '../volume/volume';
import { niftiPieces } from './volumes/write-nifti';
import { nrrdParts } from './volumes/write-nrrd';
import { checkWritable, writeWhole, type Content } from './write-whole';

const VOLUME_ENDING = /\.(nii|nii\.gz|nrrd)$/i;

function endingOf(path: string): string {
  const ending = VOLUME_ENDING.exec(path)?.[1];
  if (ending) return ending.toLowerCase();
  throw new InputError('unknown-ending', `Cannot write a volume as ${path}. End the name in .nii, .nii.gz or .nrrd.`);
}

/** Refuses a wrong ending or an unwritable place before any work is spent. */
export function checkVolumeOutput(path: string): void {
  endingOf(path);
  checkWritable(path);
}

/** One gzip member (RFC 1952), made piece by piece: a flush ends each on a whole byte, and an empty block ends all. */
export function* gzipped(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  yield Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
  let [checksum, length] = [0, 0];
  for (const piece of pieces) {
    checksum = crc32(piece, checksum);
    length += piece.length;
    yield deflateRawSync(piece, { level: constants.Z_BEST_SPEED, finishFlush: constants.Z_SYNC_FLUSH });
  }
  yield deflateRawSync(new Uint8Array(0));
  yield new Uint8Array(Uint32Array.of(checksum, length).buffer);
}

function* reported(pieces: Iterable<Uint8Array>, count: number, progress?: Progress): Generator<Uint8Array> {
  let done = 0;
  for (const piece of pieces) {
    progress?.('Writing the volume', done++ / count);
    yield piece;
  }
}

/** The format follows the path's ending. The voxels are read as the content is consumed. */
export function encodeVolume(path: string, volume: Volume, progress?: Progress): Content {
  const ending = endingOf(path);
  if (ending !== 'nrrd') {
    const pieces = reported(niftiPieces(path, volume), volume.size[2], progress);
    return ending === 'nii' ? pieces : gzipped(pieces);
  }
  return (function* () {
    const { header, slices } = nrrdParts(volume);
    yield header;
    yield* gzipped(reported(slices, volume.size[2], progress));
  })();
}

export function writeVolume(path: string, volume: Volume, progress?: Progress): void {
  writeWhole(path, encodeVolume(path, volume, progress));
}
