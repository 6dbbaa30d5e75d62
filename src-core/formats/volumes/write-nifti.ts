import { InputError } from '../../errors';
import { affineColumn, composeAffines, determinant, invertAffine, spacingOf, type Affine } from '../../volume/affine';
import { normalize, scale } from '../../volume/vec3';
import type { Grid, NiftiForms, Volume } from '../../volume/volume';
import { isPlacement, rasToLps } from '../placement';
import { bytesOf, bytesPerSample } from '../voxels/samples';
import { isSkewed } from '../voxels/straighten';
import { NIFTI_TYPE_CODES } from './nifti-codes';

const LONGEST_SIDE = 32_767;
const SCANNER_SPACE = 1;
const MILLIMETRES = 2;

/**
 * The parts b, c, d of the rotation's unit quaternion q = (a, b, c, d) with a >= 0. The rows below are those of 4 q qᵀ;
 * the one with the largest diagonal entry gives q with the least loss of precision (Shepperd 1978).
 */
function quaternionOf(affine: Affine, handedness: number): number[] {
  const [x, y, z] = [1, 1, handedness].map((sign, axis) => scale(normalize(affineColumn(affine, axis)), sign));
  const rows = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const diagonal = rows.map((row, n) => row[n]);
  const row = rows[diagonal.indexOf(Math.max(...diagonal))];
  return row.slice(1).map((part) => part / (Math.hypot(...row) * (row[0] < 0 ? -1 : 1)));
}

/**
 * The forms of the grid's scan, moved along with any cropping. Otherwise both are the grid's placement, as they also
 * are where no form in use could state the move, or a qform could not.
 */
function formsOf({ affine, niftiForms }: Grid): Omit<NiftiForms, 'chosen'> {
  const ras = rasToLps(affine);
  const equal = { qform: ras, sform: ras, codes: [SCANNER_SPACE, SCANNER_SPACE], unitCode: MILLIMETRES } as const;
  if (!niftiForms || !isPlacement(niftiForms.qform)) return equal;
  if (affine.every((value, at) => value === niftiForms.chosen[at])) return niftiForms;
  const toScanVoxel = composeAffines(invertAffine(niftiForms.chosen), affine);
  const [qform, sform] = [niftiForms.qform, niftiForms.sform].map((form) => composeAffines(form, toScanVoxel));
  return niftiForms.codes.some(Boolean) && !isSkewed(qform) ? { ...niftiForms, qform, sform } : equal;
}

/** A NIfTI-1 header, and then the slices. */
export function niftiPieces(path: string, volume: Volume): Uint8Array[] {
  if (volume.size.some((side) => side > LONGEST_SIDE)) {
    throw new InputError('too-large', `Cannot write ${path}: NIfTI holds ${LONGEST_SIDE} voxels a side. Use .nrrd.`);
  }
  const header = Buffer.alloc(352);
  const shorts = (at: number, values: number[]) => values.forEach((n, i) => header.writeInt16LE(n, at + 2 * i));
  const floats = (at: number, values: number[]) => values.forEach((n, i) => header.writeFloatLE(n, at + 4 * i));
  const { qform, sform, codes, unitCode } = formsOf(volume);
  const handedness = determinant(qform) < 0 ? -1 : 1;
  header.writeInt32LE(348, 0);
  shorts(40, [3, ...volume.size, 1, 1, 1, 1]);
  shorts(70, [NIFTI_TYPE_CODES[volume.type], 8 * bytesPerSample(volume.type)]);
  floats(76, [handedness, ...spacingOf(qform), 1, 1, 1, 1]);
  floats(108, [header.length, volume.slope, volume.intercept]);
  header[123] = unitCode;
  shorts(
    252,
    codes.map((code) => Math.min(code, 0x7fff)),
  );
  floats(256, [...quaternionOf(qform, handedness), ...affineColumn(qform, 3), ...sform]);
  header.write('n+1', 344);
  return [header, ...volume.slices.map(bytesOf)];
}
