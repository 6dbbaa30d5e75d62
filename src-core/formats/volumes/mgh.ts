// FreeSurfer's MGH, and MGZ, which is the same gzipped: https://surfer.nmr.mgh.harvard.edu/fswiki/FsTutorial/MghFormat
import { affineFromAxes, applyAffine } from '../../volume/affine';
import { scale, type Vec3 } from '../../volume/vec3';
import { damaged, noOrientation, unsupported } from '../faults';
import { bodyAt, readWholeHead } from '../files/gzip';
import type { InputFile } from '../files/input-file';
import { byAxis, rasToLps, statedSpacing } from '../placement';
import type { ScanEntry } from '../scan-source';
import type { SampleType } from '../voxels/samples';
import { storedEntries, type Layers } from '../voxels/stored-voxels';

const HEADER_BYTES = 284;
const TYPES: Record<number, SampleType | undefined> = {
  0: 'uint8',
  1: 'int32',
  3: 'float32',
  4: 'int16',
  10: 'uint16',
};
/** What FreeSurfer assumes of a file that states no directions: left, inferior, anterior. */
const CORONAL: Vec3[] = [
  [-1, 0, 0],
  [0, 0, -1],
  [0, 1, 0],
];

export function readMgh(file: InputFile): ScanEntry[] {
  const { path } = file;
  const header = readWholeHead(file, HEADER_BYTES);
  if (header.readInt32BE(0) !== 1) throw damaged(path, 'it does not start with an MGH header');
  const sample = TYPES[header.readInt32BE(20)];
  if (!sample) throw unsupported(path, `has the MGH data type ${header.readInt32BE(20)}`);
  const size = byAxis((axis) => header.readInt32BE(4 + 4 * axis));
  const layers: Layers = { count: header.readInt32BE(16), order: 'volume', meaning: 'volumes' };

  const isPlaced = header.readInt16BE(28) > 0;
  const vectorAt = (at: number) => byAxis((axis) => header.readFloatBE(at + 4 * axis));
  const { spacing, spacingAssumed } = statedSpacing(isPlaced ? vectorAt(30) : []);
  const [i, j, k] = spacing.map((mm, axis) => scale(isPlaced ? vectorAt(42 + 12 * axis) : CORONAL[axis], mm));
  // The stated point is that of the index size / 2.
  const origin = applyAffine(affineFromAxes(i, j, k, isPlaced ? vectorAt(78) : [0, 0, 0]), scale(size, -0.5));
  return storedEntries(
    path,
    { ...bodyAt(file, HEADER_BYTES), size, sample, bigEndian: true, layers, hasTrailer: true },
    {
      format: 'MGH',
      affine: rasToLps(affineFromAxes(i, j, k, origin)),
      spacingAssumed,
      warnings: isPlaced ? [] : [noOrientation(path)],
    },
  );
}
